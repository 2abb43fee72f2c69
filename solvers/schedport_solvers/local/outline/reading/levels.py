"""Limits on cumulative functions, as levels and the loads of modes."""

from collections import defaultdict

from sched_model.constructs.levels import LevelLimit, Profile
from schedport_solvers.local.outline.parts import (
    FOREVER,
    NO_LIMIT,
    Guard,
    Level,
    Limit,
    Load,
    Machine,
    Mode,
    Seat,
)
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.terms import value_in_mode

_Range = tuple[int, int, int, int]
"""A period `[since, until)`, and the least and the most in it."""


def read_levels(draft: Draft) -> None:
    by_profile = defaultdict(list)
    for rule in draft.rules(LevelLimit):
        by_profile[id(rule.profile)].append(rule)
    for rules in by_profile.values():
        _read_level(draft, rules)


def _read_level(draft: Draft, rules: list[LevelLimit]) -> None:
    outline, number = draft.outline, len(draft.outline.levels)
    has_ceiling = any(rule.most is not None for rule in rules)
    if (pieces := _read_pieces(draft, rules[0].profile, prefer_high=not has_ceiling)) is None:
        outline.remainder += rules
        return
    loads, steps = pieces
    ranges: list[_Range] = []
    for rule in rules:
        least = -NO_LIMIT if rule.least is None else draft.settled(rule.least)
        most = NO_LIMIT if rule.most is None else draft.settled(rule.most, prefer_high=True)
        if least is None or most is None:
            outline.remainder.append(rule)
        elif rule.during is None:
            ranges.append((*(rule.period or (0, NO_LIMIT)), least, most))
        else:
            for mode in draft.modes_of[rule.during]:
                mode.guards += (Guard(number, least, most),)
    limits = _limits(ranges, steps)
    is_renewable = all(during >= 0 and not after for during, after in loads.values())
    is_renewable &= all(limit.least <= 0 <= limit.most for limit in limits)
    if is_renewable:
        limits = _merged([limit._replace(least=-NO_LIMIT) for limit in limits])
    outline.levels.append(Level(tuple(limits), is_renewable))
    highest = max(limit.most for limit in limits)
    for mode, (during, after) in loads.items():
        if after or (during and mode.length[1]):
            mode.loads += (Load(number, during, after),)
            if is_renewable and during > highest and mode.length[0]:
                draft.unusable.add(mode)


def _read_pieces(
    draft: Draft, profile: Profile, prefer_high: bool
) -> tuple[dict[Mode, list[int]], dict[int, int]] | None:
    """Return what each mode adds during and after, and the fixed steps. None if a height is not known."""
    loads: dict[Mode, list[int]] = defaultdict(lambda: [0, 0])
    steps: dict[int, int] = defaultdict(int)
    for kind, interval, term, time in profile.pieces:
        settled = draft.settled(term, prefer_high)
        if interval is None:
            if settled is None:
                return None
            steps[max(time, 0)] += settled
            continue
        for mode in draft.modes_of[interval] if settled != 0 else ():
            height = value_in_mode(draft, term, draft.task_of[interval], mode) if settled is None else settled
            if height is None:
                return None
            loads[mode][0] += height * (kind != "end")
            loads[mode][1] += height * (kind != "pulse")
    return loads, steps


def _limits(ranges: list[_Range], steps: dict[int, int]) -> list[Limit]:
    times = {0, *steps, *(time for each in ranges for time in each[:2] if 0 < time < FOREVER)}
    waiting = sorted(ranges, reverse=True)
    running: list[_Range] = []
    limits, base = [], 0
    for time in sorted(times):
        while waiting and waiting[-1][0] <= time:
            running.append(waiting.pop())
        running = [each for each in running if each[1] > time]
        base += steps.get(time, 0)
        least = max((each[2] - base for each in running if each[2] != -NO_LIMIT), default=-NO_LIMIT)
        most = min((each[3] - base for each in running if each[3] != NO_LIMIT), default=NO_LIMIT)
        limits.append(Limit(time, least, most, base))
    return _merged(limits)


def _merged(limits: list[Limit]) -> list[Limit]:
    return [limit for i, limit in enumerate(limits) if i == 0 or limit[1:] != limits[i - 1][1:]]


def simplify_levels(draft: Draft) -> None:
    """Drop each resource that cannot overflow, and make a machine of one that never has room for two."""
    outline = draft.outline
    if not outline.levels:
        return
    users: list[list[tuple[int, Mode, int]]] = [[] for _ in outline.levels]
    guarded: set[int] = set()
    for task, modes in enumerate(outline.tasks):
        for mode in modes:
            guarded.update(guard.level for guard in mode.guards)
            for load in mode.loads:
                users[load.level].append((task, mode, load.during))
    kept: dict[int, int] = {}
    for number, (level, own) in enumerate(zip(outline.levels, users, strict=True)):
        is_plain = level.is_renewable and len(level.limits) == 1 and number not in guarded
        if is_plain and _greatest_use(own) <= level.limits[0].most:
            continue
        if is_plain and _is_disjunctive(own, level.limits[0].most):
            for _, mode, _ in own:
                mode.seats += (Seat(len(outline.machines), 0),)
            outline.machines.append(Machine())
        else:
            kept[number] = len(kept)
    if len(kept) < len(outline.levels):
        outline.levels = [outline.levels[number] for number in kept]
        for mode in (mode for task in outline.tasks for mode in task):
            mode.loads = tuple(Load(kept[level], *rest) for level, *rest in mode.loads if level in kept)
            mode.guards = tuple(Guard(kept[level], *rest) for level, *rest in mode.guards)


def _greatest_use(users: list[tuple[int, Mode, int]]) -> int:
    """At any time, each task runs in one mode, and each machine has one task."""
    by_task: dict[int, int] = defaultdict(int)
    by_machine: dict[int, int] = defaultdict(int)
    for task, mode, height in users:
        by_task[task] = max(by_task[task], height)
        holder = mode.seats[0].machine if mode.seats else -1 - task
        by_machine[holder] = max(by_machine[holder], height)
    return min(sum(by_task.values()), sum(by_machine.values()))


def _is_disjunctive(users: list[tuple[int, Mode, int]], capacity: int) -> bool:
    lowest: dict[int, int] = {}
    for task, mode, height in users:
        if not mode.length[0]:  # it would count on a machine, and does not on a level
            return False
        lowest[task] = min(lowest.get(task, height), height)
    return sum(sorted(lowest.values())[:2]) > capacity
