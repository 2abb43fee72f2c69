"""The measures of one run. docs/campaigns.md defines them."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

from schedport.campaign.record import Record
from schedport.report.study import Study, cost

# Below this, a time is noise, and a ratio of times would be worse.
_SHORTEST_SECONDS = 0.01


def solve_time(run: Record) -> float:
    """Return the solver's own time to its proof. A run without one counts as its whole limit."""
    if not run.proved or run.solve_seconds is None:
        return run.time_limit
    return min(max(run.solve_seconds, _SHORTEST_SECONDS), run.time_limit)


def distance(study: Study, run: Record) -> float | None:
    """Return how much worse the run is than the published best, or else than the best found, as a share."""
    published = study.published_cost(run)
    best = study.found_cost(run) if published is None else published
    if run.objective is None or best is None:
        return None
    return (cost(run, run.objective) - best) / max(abs(best), 1)


def gap_steps(study: Study, run: Record) -> list[tuple[float, float]]:
    """Return the primal gap as (from this time on, gap), on the whole command's clock."""
    best = min(
        (each for each in (study.published_cost(run), study.found_cost(run)) if each is not None), default=0
    )
    steps = [
        (point["seconds"], 0.0 if point["objective"] is None else _gap(cost(run, point["objective"]), best))
        for point in run.trace
    ]
    if run.solved and not run.feasible:
        steps.append((run.seconds, 0.0))
    return [(0.0, 1.0), *((min(seconds, run.time_limit), gap) for seconds, gap in steps)]


def _gap(value: int, best: int) -> float:
    if value == best:
        return 0.0
    return 1.0 if value * best < 0 else abs(value - best) / max(abs(value), abs(best))


def primal_integral(study: Study, run: Record) -> float:
    """Return the mean primal gap over the time limit."""
    return mean_gap(gap_steps(study, run), run.time_limit)


def mean_gap(steps: Sequence[tuple[float, float]], time_limit: float) -> float:
    """`steps` has (from this time on, gap), in the order of time."""
    stretches = pairwise([*steps, (time_limit, 0.0)])
    return sum(gap * (end - start) for (start, gap), (end, _) in stretches) / time_limit


def borda_points(run: Record, rival: Record) -> float:
    """Return what the run earns against a rival on one instance, as in the MiniZinc Challenge."""
    if not run.solved:
        return 0.0
    if _standing(run) != _standing(rival):
        return float(_standing(run) < _standing(rival))
    return solve_time(rival) / (solve_time(run) + solve_time(rival))


def _standing(run: Record) -> tuple[bool, float, bool]:
    """Lower is better. The objective comes before the proof, so a refuted proof never beats its refuter."""
    objective = 0 if run.objective is None else cost(run, run.objective)
    return not run.solved, objective if run.feasible else inf, not run.proved
