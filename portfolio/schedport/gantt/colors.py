"""The colour of each task: by its job, or else by its type, or else by its name."""

from collections import Counter
from itertools import pairwise

from sched_model.constructs.grouping import Alternative, Grouping
from sched_model.constructs.timing import TimeLag
from sched_model.model import Model
from schedport.gantt.chart import colors_by_name

# These link the intervals of a machine, which belong to different jobs.
_ORDERS_OF_A_MACHINE = ("first", "last", "before", "Setups")


def task_colors(model: Model) -> list[int]:
    """Return a colour's number for each interval."""
    by_name = colors_by_name(interval.name for interval in model.intervals)
    roots = outermost_mains(model)
    known = _by_job(model, roots) or _by_type(model, roots)
    return [known.get(interval.number, by_name[interval.name]) for interval in model.intervals]


def outermost_mains(model: Model) -> list[int]:
    """Return for each interval the outermost alternative that it carries out, or else the interval itself."""
    main_of = {x: rule.main for rule in model.rules(Alternative) for x in rule.members}

    def root(x: int) -> int:
        seen = {x}
        while (main := main_of.get(x)) is not None and main not in seen:
            seen.add(x := main)
        return x

    return [root(interval.number) for interval in model.intervals]


def _by_job(model: Model, roots: list[int]) -> dict[int, int]:
    """A job is what precedences and groupings link. A project that is nearly one such piece has no jobs."""
    leaders = list(range(len(model.intervals)))

    def leader(x: int) -> int:
        while leaders[x] != x:
            leaders[x] = leaders[leaders[x]]
            x = leaders[x]
        return x

    for rule in model.constraints:
        if isinstance(rule, TimeLag | Grouping) and rule.source.tag not in _ORDERS_OF_A_MACHINE:
            # A milestone often closes every job, and would make them one.
            for a, b in pairwise(x for x in rule.mentions() if model.intervals[x].size[1] > 0):
                leaders[leader(b)] = leader(a)
    sizes = Counter(leader(x) for x, root in enumerate(roots) if root == x and x not in model.setups)
    if not 1 < max(sizes.values(), default=0) <= sizes.total() * 2 / 3:
        return {}
    numbers: dict[int, int] = {}
    return {x: numbers.setdefault(leader(x), len(numbers)) for x in range(len(roots))}


def _by_type(model: Model, roots: list[int]) -> dict[int, int]:
    typed = [sequence for sequence in model.sequences if sequence.is_typed and sequence.is_declared]
    return {
        roots[x]: kind
        for sequence in reversed(typed)
        for x, kind in zip(sequence.intervals, sequence.types, strict=True)
    }
