"""The order that a schedule gives the tasks of a resource, as time lags.

Tasks that keep these lags can slide in time and never overload the resource. The lags of a cumulative
resource are those of chaining (Policella, Cesta, Oddi and Smith, 2007).
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Sequence as Items
from itertools import pairwise

from sched_model.constructs.sequences import Disjunctive
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule

Arc = tuple[int, int, int]
"""The first interval ends, and a gap passes, before the second starts: first, second, gap."""


def neighbour_arcs(rule: Disjunctive, positions: Items[int], with_gaps: bool) -> Iterator[Arc]:
    """Yield an arc from each of these members, which are in order, to the next."""
    members = rule.sequence.intervals
    for i, j in pairwise(positions):
        yield members[i], members[j], rule.gap(i, j) if with_gaps else 0


def far_arcs(rule: Disjunctive, positions: Items[int], shortest: Items[int], reach: int) -> Iterator[Arc]:
    """Yield the transitions between members that are not neighbours, unless those between take as long.

    `shortest` has the least length of each of the members, and no transition is longer than `reach`.
    """
    members = rule.sequence.intervals
    steps = [rule.gap(i, j) for i, j in pairwise(positions)]
    for first, i in enumerate(positions[:-2]):
        distance = steps[first]
        for last in range(first + 2, len(positions)):
            distance += shortest[last - 1] + steps[last - 1]
            if distance >= reach:
                break
            if (gap := rule.gap(i, positions[last])) > distance:
                yield members[i], members[positions[last]], gap
                distance = gap


def handovers(
    tasks: Iterable[int], heights: Mapping[int, int], capacity: int, schedule: Schedule
) -> Iterator[Arc]:
    """Yield arcs along which the resource is handed on. A task takes from those that ended last before it."""
    starts, ends = schedule.starts, schedule.ends
    free_from: list[int] = [-NEVER]
    holders: list[tuple[int | None, int]] = [(None, capacity)]
    for x in sorted(tasks, key=starts.__getitem__):
        if starts[x] == ends[x]:
            continue
        needed, place = heights[x], bisect_right(free_from, starts[x])
        while needed > 0 and place > 0:
            place -= 1
            giver, amount = holders[place]
            if giver is not None:
                yield giver, x, 0
            if amount > needed:
                holders[place] = giver, amount - needed
            else:
                del free_from[place], holders[place]
            needed -= amount
        place = bisect_right(free_from, ends[x])
        free_from.insert(place, ends[x])
        holders.insert(place, (x, heights[x]))
