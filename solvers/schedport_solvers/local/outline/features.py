"""Which constructs an outline has. An engine names those that it takes."""

from collections.abc import Iterator
from enum import Enum
from functools import lru_cache

from sched_model.constructs.base import FORBIDDEN
from schedport_solvers.local.outline.graphs import components
from schedport_solvers.local.outline.parts import FOREVER, NONE, Outline


class Feature(Enum):
    """Every engine takes rigid tasks with release dates, and lags between whole tasks without a cycle."""

    MODES = "a task has several ways to be present"
    OPTIONAL = "a task has an absent mode"
    TIES = "presences are tied across tasks"
    BUDGETS = "modes spend on budgets"

    DEADLINES = "a start or an end has an upper bound"
    OPEN_LENGTHS = "a length, or the work on a calendar, is a range"
    CALENDARS = "a mode has a calendar"
    EXACT_CALENDARS = "a calendar is exact"
    CLOSED_STARTS = "a mode has closed ranges of starts"
    BREAKS = "a mode that is not rigid has breaks or closed ranges of ends"
    STRIDES = "a time or a length moves in steps"

    MEMBER_LAGS = "a lag holds for only some of the ways in which a task is present"
    LAG_CYCLES = "lags form a cycle, as maximal and exact delays do"
    EXACT_LAGS = "a lag is exact"
    SPANS = "a task spans others"

    MACHINES = "there are machines"
    SEVERAL_SEATS = "a mode holds more than one machine"
    SETUPS = "a machine has setup times"
    DISTANT_SETUPS = "setups must be kept between tasks that are not neighbours"
    FORBIDDEN_SETUPS = "a matrix of setups has a FORBIDDEN entry"
    SHARED_ORDERS = "machines share an order"
    ADJACENCIES = "a task must come right after another"
    NEIGHBOUR_LINKS = "a length or a lag depends on a neighbour on a machine"

    RESOURCES = "there is a renewable level"
    VARYING_LIMITS = "the limits of a level change with time"
    STOCKS = "there is a level that is not renewable"
    GUARDS = "a level is limited while a task runs"
    STATES = "a mode needs a state"
    BATCHES = "a need is aligned with its segment"
    STATE_GAPS = "a mode needs there to be no state, or needs one before or after it"

    PEAKS = "the cost has a maximum of times, such as a makespan"
    TARDINESS = "the cost has completion times or tardiness"
    EARLINESS = "the cost has earliness"
    LATE_COUNTS = "the cost counts late tasks"
    REWARDS = "a time cost has a negative weight"
    MODE_COSTS = "modes differ in cost or profit"
    SUCCESSION_COSTS = "successions on a machine have costs"


@lru_cache(maxsize=1)
def features_of(outline: Outline) -> frozenset[Feature]:
    """Return the features of a finished outline."""
    tests = [*_of_tasks(outline), *_of_lags(outline), *_of_resources(outline), *_of_cost(outline)]
    return frozenset(feature for feature, is_present in tests if is_present)


def _of_tasks(outline: Outline) -> Iterator[tuple[Feature, object]]:
    modes = [mode for task in outline.tasks for mode in task if not mode.is_absent]
    needs = [need for mode in modes for need in mode.needs]
    ranges = (mode.length if mode.calendar == NONE else mode.work for mode in modes)
    yield Feature.MODES, any(len(task) - task[-1].is_absent > 1 for task in outline.tasks)
    yield Feature.OPTIONAL, any(task[-1].is_absent for task in outline.tasks)
    yield Feature.TIES, outline.ties
    yield Feature.BUDGETS, outline.budgets
    yield Feature.DEADLINES, any(min(mode.start[1], mode.end[1]) < FOREVER for mode in modes)
    yield Feature.OPEN_LENGTHS, any(least < most for least, most in ranges)
    yield Feature.CALENDARS, outline.calendars
    yield Feature.EXACT_CALENDARS, any(calendar.is_exact for calendar in outline.calendars)
    yield Feature.CLOSED_STARTS, any(mode.closed_starts != NONE for mode in modes)
    yield Feature.BREAKS, any(mode.closed_ends != NONE or mode.breaks != NONE for mode in modes)
    yield Feature.STRIDES, any(mode.strides for mode in modes)
    yield Feature.SEVERAL_SEATS, any(len(mode.seats) > 1 for mode in modes)
    yield Feature.GUARDS, any(mode.guards for mode in modes)
    yield Feature.STATES, needs
    yield Feature.BATCHES, any(need.start_aligned or need.end_aligned for need in needs)
    yield Feature.STATE_GAPS, any(need.lo == NONE or need.when != "during" for need in needs)
    yield Feature.MODE_COSTS, any(mode.cost for task in outline.tasks for mode in task)


def _of_lags(outline: Outline) -> Iterator[tuple[Feature, object]]:
    successors: list[list[int]] = [[] for _ in outline.tasks]
    for lag in outline.lags:
        successors[lag.before.task].append(lag.after.task)
    yield Feature.LAG_CYCLES, len(components(successors)) < len(successors)
    yield Feature.MEMBER_LAGS, not all(outline.is_whole(point) for lag in outline.lags for point in lag[:2])
    yield Feature.EXACT_LAGS, any(lag.is_exact for lag in outline.lags)
    yield Feature.SPANS, outline.spans


def _of_resources(outline: Outline) -> Iterator[tuple[Feature, object]]:
    setups = {machine.setups for machine in outline.machines} - {NONE}
    yield Feature.MACHINES, outline.machines
    yield Feature.SETUPS, setups
    yield Feature.DISTANT_SETUPS, not all(machine.is_direct for machine in outline.machines)
    yield Feature.FORBIDDEN_SETUPS, any(FORBIDDEN in row for x in setups for row in outline.matrices[x])
    yield Feature.SHARED_ORDERS, outline.shared_orders
    yield Feature.ADJACENCIES, outline.adjacencies
    yield Feature.NEIGHBOUR_LINKS, outline.neighbour_lengths or outline.neighbour_lags
    yield Feature.RESOURCES, any(level.is_renewable for level in outline.levels)
    yield Feature.VARYING_LIMITS, any(len(level.limits) > 1 for level in outline.levels)
    yield Feature.STOCKS, not all(level.is_renewable for level in outline.levels)


def _of_cost(outline: Outline) -> Iterator[tuple[Feature, object]]:
    costs = outline.time_costs
    yield Feature.PEAKS, outline.peaks
    yield Feature.TARDINESS, any(cost.tardy for cost in costs)
    yield Feature.EARLINESS, any(cost.early for cost in costs)
    yield Feature.LATE_COUNTS, any(cost.late for cost in costs)
    yield Feature.REWARDS, any(min(cost.early, cost.tardy, cost.late) < 0 for cost in costs)
    yield Feature.SUCCESSION_COSTS, any(machine.costs != NONE for machine in outline.machines)
