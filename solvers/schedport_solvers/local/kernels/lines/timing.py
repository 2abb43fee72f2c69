"""The times of a line in general: with setups, release dates, calendars, and least and most waits.

A job's starts and ends form a chain, with a least and a most distance between each two. So one pass forward
and one back give its earliest times. That covers no-wait and blocking lines too.
"""

from schedport_solvers.local.kernels.jit import Array, inlined, signed, step, unsigned
from schedport_solvers.local.kernels.lines.shop import Orders, Shop
from schedport_solvers.local.kernels.modes import (
    ENDLESS,
    Catalogue,
    earliest_times,
    reach_of,
    succession,
    time_cost,
)

NOTHING = -1
"""In place of the option before the first, or after the last."""


@inlined
def between(catalogue: Catalogue, shop: Shop, earlier: int, later: int, stage: int) -> tuple[int, int]:
    """Return the setup and the cost between two options on one stage. One of them may be `NOTHING`."""
    if not shop.has_successions:
        return 0, 0
    one = catalogue.modes[unsigned(shop.parts[unsigned(earlier if earlier >= 0 else later), stage].mode)]
    machine = catalogue.machines[unsigned(one.machine)]
    kind = catalogue.modes[unsigned(shop.parts[unsigned(later), stage].mode)].type if later >= 0 else 0
    arc = succession(catalogue.successions, machine, one.type if earlier >= 0 else 0, kind)
    return int(arc.setup), int(arc.cost)


@step
def time_job(
    catalogue: Catalogue, shop: Shop, earlier: int, option: int, stages: int, times: Array
) -> tuple[int, int, int]:
    """Replace the ends of the earlier job in `times` by this one's. Return its cost, lateness and reach."""
    cost, lateness, reach, end = 0, 0, -ENDLESS, 0
    for stage in range(stages):
        part = shop.parts[unsigned(option), stage]
        setup, price = between(catalogue, shop, earlier, option, stage)
        ready = max(times[1, stage] + setup, end + part.least_wait)
        start, end = earliest_times(catalogue, catalogue.modes[unsigned(part.mode)], ready)
        times[0, stage], times[1, stage], cost = start, end, cost + price
    for stage in range(stages - 1 if shop.options[option].is_elastic else 0, 0, -1):
        end = max(times[1, stage - 1], times[0, stage] - shop.parts[option, stage].most_wait)
        times[1, stage - 1] = end
        times[0, stage - 1] = max(times[0, stage - 1], end - shop.parts[option, stage - 1].longest)
    for stage in range(stages):
        mode = catalogue.modes[unsigned(shop.parts[unsigned(option), stage].mode)]
        start, end = times[0, stage], times[1, stage]
        lateness += max(start - mode.latest, end - mode.last_end, 0)
        cost += time_cost(catalogue.dues, mode, start, end)
        reach = max(reach, reach_of(mode, start, end))
    return cost, lateness, reach


@step
def closing_cost(catalogue: Catalogue, shop: Shop, option: int, stages: int) -> int:
    """Return what it costs that this option is the last of its line."""
    cost = 0
    for stage in range(stages if option >= 0 else 0):
        cost += between(catalogue, shop, option, signed(NOTHING), stage)[1]
    return cost


@inlined
def _free_from(catalogue: Catalogue, shop: Shop, row: Array, ends: Array, place: int, stage: int) -> int:
    """Return the end of the job before `place`, put off by as much as setups from jobs before it ask."""
    memory = catalogue.machines[catalogue.modes[shop.parts[row[place], stage].mode].machine].memory
    if not (memory and place):
        return int(ends[place, stage])
    direct = between(catalogue, shop, row[place - 1], row[place], stage)[0]
    ready, back = ends[place, stage] + direct, place - 1
    while back and ends[back, stage] + memory > ready:
        ready = max(ready, ends[back, stage] + between(catalogue, shop, row[back - 1], row[place], stage)[0])
        back -= 1
    return int(ready - direct)


@step
def time_line(catalogue: Catalogue, shop: Shop, orders: Orders, number: int, until: int) -> None:
    """Time the first jobs exactly. `orders.times` is left with those of the last that needed it."""
    line, row, ends, sums = (
        orders.lines[number],
        orders.rows[number],
        orders.ends[number],
        orders.sums[number],
    )
    for place in range(line.timed, until):
        for stage in range(line.stages):
            orders.times[1, stage] = _free_from(catalogue, shop, row, ends, place, stage)
        earlier = row[place - 1] if place else NOTHING
        cost, lateness, reach = time_job(catalogue, shop, earlier, row[place], line.stages, orders.times)
        for stage in range(line.stages):
            ends[place + 1, stage] = orders.times[1, stage]
        sums[place + 1].cost = sums[place].cost + cost
        sums[place + 1].lateness = sums[place].lateness + lateness
        sums[place + 1].reach = max(sums[place].reach, reach)
    line.timed = max(line.timed, until)


@step
def tail_line(catalogue: Catalogue, shop: Shop, orders: Orders, number: int) -> None:
    """Bring the tails up to date. This is `time_job` in a mirror."""
    line, row, tails, sums = (
        orders.lines[number],
        orders.rows[number],
        orders.tails[number],
        orders.sums[number],
    )
    for known in range(line.tailed, line.count):
        option, tail, floor = row[line.count - 1 - known], -ENDLESS, sums[known].floor
        for stage in range(line.stages - 1, -1, -1):
            part = shop.parts[option, stage]
            mode = catalogue.modes[part.mode]
            if known:
                setup = between(catalogue, shop, option, row[line.count - known], stage)[0]
                tail = max(tail, setup + tails[known, stage])
            orders.times[1, stage] = tail = max(tail, mode.end_reach)
            tails[known + 1, stage] = tail = max(tail + mode.length, mode.start_reach)
            tail += part.least_wait
        tail = -ENDLESS
        for stage in range(line.stages):
            part = shop.parts[option, stage]
            tails[known + 1, stage] = tail = max(tails[known + 1, stage], tail - part.most_wait)
            floor = max(floor, catalogue.modes[part.mode].release + tail)
            tail = max(orders.times[1, stage], tail - part.longest)
        sums[known + 1].floor = floor
    line.tailed = line.count
