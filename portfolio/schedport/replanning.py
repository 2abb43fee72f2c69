"""Turn an earlier result into a checked solution of a model that may have changed since."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from schedport.compiling.problem import Problem
from schedport.errors import InputError
from schedport.race.derived import race_derived
from schedport.registry import Backend
from schedport.result import Result
from schedport.settings import Settings
from schedport.supervision.clock import Clock
from schedport_xcsp.checker import find_violation
from schedport_xcsp.constraints import Cumulative, Intension, NoOverlap
from schedport_xcsp.instance import Instance, Objective, Values
from schedport_xcsp.terms import Term, op

# Each way of adapting the schedule gets this share of the time that is left, within these bounds.
_SHARE, _LEAST_SECONDS, _MOST_SECONDS = 0.15, 3.0, 10.0


def adapt(
    earlier: Result, problem: Problem, repairer: Backend, settings: Settings, clock: Clock, scratch: Path
) -> Values | None:
    """Return the solution that keeps most of the earlier schedule, or None when none was found in time.

    Raises `InputError` when the two have no name in common.
    """
    instance = problem.instance
    times, choices = _earlier_values(earlier, problem)
    known = {name: value for name, value in (times | choices).items() if isinstance(name, str)}
    if find_violation(instance, known) is None:
        return known
    for derived in _ever_looser(instance, times, choices):
        seconds = min(max(_SHARE * clock.remaining, _LEAST_SECONDS), _MOST_SECONDS, clock.remaining / 2)
        best = race_derived(derived, [repairer], settings, clock.portion(seconds), scratch).ledger.best
        if best is not None or clock.over:
            return best
    return None


def _earlier_values(earlier: Result, problem: Problem) -> tuple[dict[Term, int], dict[Term, int]]:
    """Return the earlier starts and variables, and apart from them the earlier presences."""
    times: dict[Term, int] = {}
    choices: dict[Term, int] = {}
    for name in filter(earlier.intervals.__contains__, problem.intervals):
        (start, _, present), span = problem.intervals[name], earlier.intervals[name]
        choices[present] = int(span is not None)
        if span:
            times[start] = span.start
    if not choices:  # with intervals, the user's variables mostly follow from them, and may have to change
        symbols = {symbol: number for number, symbol in enumerate(problem.instance.symbols)}
        for name in filter(earlier.values.__contains__, problem.own_variables):
            value = earlier.values[name]
            times[name] = value if isinstance(value, int) else symbols.get(value, -1)
    if not (times or choices):
        raise InputError("the result to start from has no interval or variable in common with this model")
    return _unfixed(times), _unfixed(choices)


def _unfixed(values: dict[Term, int]) -> dict[Term, int]:
    return {term: value for term, value in values.items() if not isinstance(term, int)}


def _ever_looser(instance: Instance, times: dict[Term, int], choices: dict[Term, int]) -> Iterator[Instance]:
    """Yield the model with the same times, then with the same order, then asking for the least change."""

    def requiring(formulas: list[Term]) -> Instance:
        return replace(instance, constraints=(*instance.constraints, *map(Intension, formulas)))

    same_choices: list[Term] = [op("eq", *pair) for pair in choices.items()]
    yield requiring([*same_choices, *(op("eq", *pair) for pair in times.items())])
    if order := list(_same_order(instance, times, choices)):
        yield requiring([*same_choices, *order])
    if shifts := tuple(op("dist", *pair) for pair in (times | choices).items()):
        yield replace(instance, objective=Objective(True, "sum", shifts, (1,) * len(shifts)))


def _same_order(instance: Instance, times: dict[Term, int], choices: dict[Term, int]) -> Iterator[Term]:
    for resource in instance.constraints:
        if isinstance(resource, NoOverlap | Cumulative):
            heights = resource.heights if isinstance(resource, Cumulative) else (1,) * len(resource.origins)
            tasks = zip(resource.origins, heights, strict=True)
            starts = [start for start, height in tasks if start in times and choices.get(height, 1)]
            yield from (op("le", a, b) for a, b in pairwise(sorted(starts, key=times.__getitem__)))
