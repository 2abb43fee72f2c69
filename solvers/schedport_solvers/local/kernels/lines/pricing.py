"""The best place for a job on a line that is not plain. Setups count between neighbours only, as a guess."""

from math import inf

from schedport_solvers.local.kernels.chance import fraction
from schedport_solvers.local.kernels.jit import Array, inlined, step
from schedport_solvers.local.kernels.lines.shop import BY_WALK, Orders, Shop
from schedport_solvers.local.kernels.lines.timing import NOTHING, between, closing_cost, time_job
from schedport_solvers.local.kernels.modes import Catalogue

TIE_NOISE = 1e-4
"""Up to this much is added to a price, so that ties are broken at random."""
LATENESS_PRICE = 1e12
"""For each unit of time by which a deadline is missed."""


@inlined
def price_of_reach(shop: Shop, lines: Array, peak: int, old: int, new: int, balance: float) -> float:
    """Other lines reach `peak`. The mean of all lines stands in for the part `balance` of the peak."""
    return shop.weight * ((1 - balance) * max(peak, new) + balance * (new - old) / len(lines))


@step
def cheapest_place(
    catalogue: Catalogue, shop: Shop, orders: Orders, option: int, peak: int, balance: float, seed: Array
) -> tuple[float, int]:
    """Return the price and the place. The price is the cost that is added, with `price_of_reach`."""
    number = shop.options[option].line
    line, row, sums, times = orders.lines[number], orders.rows[number], orders.sums[number], orders.times
    count, stages, best, found = line.count, line.stages, inf, 0
    last = row[count - 1] if count else NOTHING
    old_closing = closing_cost(catalogue, shop, last, stages)
    least_peak = price_of_reach(shop, orders.lines, peak, line.reach, line.reach, balance)
    for place in range(count, -1, -1):  # late places are cheap to price, and then cut the early ones short
        for stage in range(stages):
            times[1, stage] = orders.ends[number, place, stage]
        earlier = row[place - 1] if place else NOTHING
        price, reach = fraction(seed) * TIE_NOISE, max(sums[place].reach, shop.floor)
        for index in range(place, count + 1 if shop.pricing == BY_WALK else place + 1):
            current = row[index - 1] if index > place else option
            cost, lateness, own_reach = time_job(catalogue, shop, earlier, current, stages, times)
            if index > place:
                cost -= sums[index].cost - sums[index - 1].cost
                lateness -= sums[index].lateness - sums[index - 1].lateness
            price, reach, earlier = price + cost + LATENESS_PRICE * lateness, max(reach, own_reach), current
            if index > place and price + least_peak > best:  # the jobs that follow can hardly gain
                price = inf
                break
        if shop.pricing != BY_WALK and place < count:
            reach = max(reach, sums[count - place].floor)
            for stage in range(stages):
                ready = times[1, stage] + between(catalogue, shop, option, row[place], stage)[0]
                reach = max(reach, ready + orders.tails[number, count - place, stage])
        elif shop.pricing == BY_WALK and place == count:
            price += closing_cost(catalogue, shop, option, stages) - old_closing
        price += price_of_reach(shop, orders.lines, peak, line.reach, reach, balance)
        if price < best:
            best, found = price, place
    return best, found
