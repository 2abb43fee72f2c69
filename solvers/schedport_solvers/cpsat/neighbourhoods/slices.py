"""The resources of a small model: of each, the members that move, and the others that those can meet.

The *disturbed* times of a resource are those at which a moving member can run. A member that lies further
from them than any transition reaches is left out. All that is left out on one side stands still, or shifts as
one, so it stays as valid as it is.

A sequence also keeps a *sentinel* on either side: the nearest member that nothing can pass. So each member
between the two has its true neighbours.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from sched_model.constructs.sequences import Disjunctive, Sequence
from sched_model.constructs.states import StateRule
from sched_model.constructs.timing import TimeLag
from schedport_solvers.cpsat.constructs.leads import NEVER
from schedport_solvers.cpsat.neighbourhoods.anatomy import Level, Line, States
from schedport_solvers.cpsat.neighbourhoods.part import Role
from schedport_solvers.cpsat.neighbourhoods.partial_order import Arc, far_arcs, handovers, neighbour_arcs
from schedport_solvers.cpsat.neighbourhoods.placing import Placing


class Slice(NamedTuple):
    """What the small model has of a sequence. Positions are those of the whole sequence."""

    sequence: Sequence
    """The small one."""
    places: dict[int, int]
    """The position in it of each member that it has."""
    order: list[int]
    """Those that are present now, first to last."""
    first_sentinel: int | None
    last_sentinel: int | None


def disturbed(placing: Placing, members: Iterable[int], reach: int) -> tuple[int, int]:
    """Return the times that a member has to touch to be in the small model."""
    first, last, last_fixed, has_shifted = NEVER, -NEVER, -NEVER, False
    for x in members:
        if (role := placing.roles.get(x)) is None:
            last_fixed = max(last_fixed, placing.schedule.ends[x])
            continue
        start, end = placing.extent(x)
        first = min(first, start)
        if role is Role.SHIFTED:
            has_shifted = True
        else:
            last = max(last, end)
    return first - reach, max(last, last_fixed if has_shifted else last) + reach


def _touches(placing: Placing, x: int, times: tuple[int, int]) -> bool:
    start, end = placing.extent(x)
    return placing.roles.get(x) in (Role.FREE, Role.HELD) or (end >= times[0] and start <= times[1])


def slice_of(placing: Placing, line: Line, number: int) -> Slice:
    """Cut a sequence down, and give it its number in the small model."""
    whole, schedule = line.sequence, placing.schedule
    order = schedule.order(whole)
    newcomers = [i for i, x in enumerate(whole.intervals) if x in placing.roles and not schedule.present[x]]
    first, last = _between_sentinels(placing, line, newcomers) if line.is_sliceable else (-1, len(order))
    kept = order[max(first, 0) : last + 1]
    positions = sorted([*kept, *newcomers])  # equal ties fall by position, so positions keep their order
    members = tuple([placing.number(whole.intervals[i]) for i in positions])
    sequence = Sequence(number, whole.name, members, tuple([whole.types[i] for i in positions]))
    places = {position: place for place, position in enumerate(positions)}
    sentinels = order[first] if first >= 0 else None, order[last] if last < len(order) else None
    return Slice(sequence, places, kept, *sentinels)


def _between_sentinels(placing: Placing, line: Line, newcomers: list[int]) -> tuple[int, int]:
    """Return the ranks of the two sentinels. One that lies outside the order stands for none."""
    schedule, intervals = placing.schedule, line.sequence.intervals
    members = [intervals[i] for i in schedule.order(line.sequence)]
    since, until = disturbed(placing, [*members, *(intervals[i] for i in newcomers)], line.reach)
    first, last = -1, len(members)
    while first + 1 < last and members[first + 1] not in placing.roles:
        if schedule.ends[members[first + 1]] >= since:
            break
        first += 1
    while last - 1 > first and placing.role(members[last - 1]) in (Role.FIXED, Role.SHIFTED):
        if placing.extent(members[last - 1])[0] <= until:
            break
        last -= 1

    def ties(a: int, b: int) -> bool:
        x, y = members[a], members[b]
        return schedule.starts[x] == schedule.starts[y] and schedule.ends[x] == schedule.ends[y]

    # The small model could break a tie the other way, and then the sentinel would not be the outermost.
    while 0 <= first < len(members) - 1 and ties(first, first + 1):
        first -= 1
    while 0 < last < len(members) and ties(last - 1, last):
        last += 1
    return first, last


def keep_order(placing: Placing, line: Line, rule: Disjunctive, cut: Slice) -> list[int]:
    """Post lags that keep the members that are not free in their order on a machine, and return those.

    A member that may have no length is passed over, since lags cannot settle its ties.
    """
    members, windows = line.sequence.intervals, placing.anatomy.windows
    kept, shortest = [], []
    for i in cut.order:
        window = windows[members[i]]
        if window and window.length[0] > 0 and placing.role(members[i]) is not Role.FREE:
            kept.append(i)
            shortest.append(window.length[0])
    # Between neighbours only, a transition goes away when a free member comes between the two.
    has_gaps = bool(rule.transitions) and not rule.direct
    _post(placing, neighbour_arcs(rule, kept, has_gaps))
    if has_gaps:
        _post(placing, far_arcs(rule, kept, shortest, line.reach))
    return kept


def _post(placing: Placing, arcs: Iterable[Arc]) -> None:
    roles = placing.roles
    for first, second, gap in arcs:
        if first in roles or second in roles:
            placing.post(TimeLag(first, second, delay=gap))


def users(placing: Placing, level: Level) -> list[int]:
    """Return the intervals that a plain capacity needs, and keep those in order that are not free."""
    assert level.heights is not None and isinstance(level.rule.most, int)
    possible = [x for x in level.heights if placing.is_possible(x)]
    times = disturbed(placing, possible, 0)
    near = [x for x in possible if _touches(placing, x, times)]
    if any(placing.roles.get(x) is Role.HELD for x in near):
        staying = [x for x in near if placing.roles.get(x) is not Role.FREE]
        _post(placing, handovers(staying, level.heights, level.rule.most, placing.schedule))
    return near


def claims(placing: Placing, states: States) -> list[StateRule]:
    """Return the rules that a state function needs, and keep the intervals in order that are not free."""
    rules = [rule for rule in states.rules if placing.is_possible(rule.interval)]
    if states.is_sliceable:
        # A changeover also claims the instants on either side of it.
        times = disturbed(placing, [rule.interval for rule in rules], states.reach + 2)
        rules = [rule for rule in rules if _touches(placing, rule.interval, times)]
    starts, ends = placing.schedule.starts, placing.schedule.ends
    staying = {rule.interval for rule in rules if placing.role(rule.interval) is not Role.FREE}
    for a, b in pairwise(sorted(staying, key=lambda x: (starts[x], x))):
        if Role.HELD in (placing.role(a), placing.role(b)):
            lag = TimeLag(a, b, "end" if ends[a] <= starts[b] else "start")
            placing.post(replace(lag, exact=True) if (starts[a], ends[a]) == (starts[b], ends[b]) else lag)
    return rules
