"""The usual sizes of an outline's lengths and costs, from which engines derive their temperatures."""

from statistics import fmean

from schedport_solvers.local.outline.parts import NONE, Outline


def usual_length(outline: Outline) -> float:
    """The mean least length of the tasks on machines."""
    lengths = [mode.length[0] for task in outline.tasks for mode in task if mode.seats]
    return max(1.0, fmean(lengths or [1]))


def cost_per_time(outline: Outline) -> float:
    """About what it costs to delay one task that matters by one unit of time."""
    outline = outline.focus or outline
    length = usual_length(outline)
    weights = [max(cost.early, cost.tardy) + cost.late / length for cost in outline.time_costs]
    return max((peak.weight for peak in outline.peaks), default=0) + fmean(weights or [0])


def usual_change(outline: Outline) -> float:
    """About what one decision changes the cost by. Temperatures are shares of it."""
    outline = outline.focus or outline
    prices = [mode.cost for task in outline.tasks for mode in task if mode.cost]
    for matrix in {machine.costs for machine in outline.machines} - {NONE}:
        prices += [sum(row) // len(row) for row in outline.matrices[matrix]]
    return max(1.0, cost_per_time(outline) * usual_length(outline), fmean(prices or [0]))
