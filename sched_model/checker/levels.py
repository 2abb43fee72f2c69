"""Cumulative functions: their level over time, and limits on it."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate
from math import inf

from sched_model.checker.schedule import Schedule
from sched_model.constructs.levels import LevelAt, LevelLimit, Profile
from sched_model.wording import moment_words


def levels(profile: Profile, schedule: Schedule) -> tuple[list[int], list[int]]:
    """Return the times at which the function may change, from 0 on, and its level from each."""

    def sweep() -> tuple[list[int], list[int]]:
        changes = defaultdict(int, {0: 0})
        for kind, x, term, time in profile.pieces:
            height = schedule.value(term)
            if x is None:
                changes[time] += height
            elif schedule.present[x]:
                changes[schedule.ends[x] if kind == "end" else schedule.starts[x]] += height
                if kind == "pulse":
                    changes[schedule.ends[x]] -= height
        times = sorted(changes)
        return times, list(accumulate(map(changes.__getitem__, times)))

    return schedule.once(("levels", id(profile)), sweep)


def level_limit(rule: LevelLimit, schedule: Schedule) -> str | None:
    times, heights = levels(rule.profile, schedule)
    least = -inf if rule.least is None else schedule.value(rule.least)
    most = inf if rule.most is None else schedule.value(rule.most)
    since, until = (0, inf) if rule.period is None else (max(rule.period[0], 0), rule.period[1])
    if rule.during is not None:
        if not schedule.present[rule.during]:
            return None
        since, until = schedule.starts[rule.during], schedule.ends[rule.during]
    for step in range(bisect_right(times, since) - 1, len(times)):
        time = max(times[step], since)
        if time >= until:
            break
        if not least <= heights[step] <= most:
            return f"the level is {heights[step]} at {moment_words(time, schedule.model)}"
    return None


def level_at(value: LevelAt, schedule: Schedule) -> int:
    times, heights = levels(value.profile, schedule)
    absent = schedule.value(value.absent)
    if not schedule.present[value.interval]:
        return absent
    return heights[bisect_right(times, schedule.field(value.interval, value.side)) - 1]
