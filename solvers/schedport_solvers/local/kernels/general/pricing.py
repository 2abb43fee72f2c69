"""What a task's mode and times cost. A *slot* is any record with the fields `mode`, `start` and `end`."""

from schedport_solvers.local.kernels.general.layout import NOTHING, Tables
from schedport_solvers.local.kernels.jit import Array, Record, inlined, unsigned


@inlined
def is_among(numbers: Array, modes: int, mode: int) -> bool:
    """Whether a mode is in a set. `NOTHING` stands for all the modes of a task that cannot be absent."""
    return modes == NOTHING or bool(numbers[unsigned(modes + mode)] != 0)


@inlined
def time_at(slot: Record, side: int) -> int:
    return int(slot.end if side else slot.start)


@inlined
def lateness(mode: Record, start: int, end: int) -> int:
    return int(max(0, start - mode.latest_start, end - mode.latest_end))


@inlined
def time_costs(tables: Tables, task: Record, slot: Record) -> int:
    cost = 0
    for index in range(task.first_price, task.end_price):
        price = tables.prices[index]
        if is_among(tables.numbers, price.modes, slot.mode):
            over = time_at(slot, price.side) - price.due
            cost += price.tardy * over + price.late if over > 0 else -price.early * over
    return cost


@inlined
def peaks_cost(tables: Tables, slots: Array) -> int:
    cost = 0
    for number in range(len(tables.peaks)):
        peak = tables.peaks[number]
        height = peak.floor
        for index in range(peak.first_price, peak.end_price):
            reach = tables.prices[index]
            slot = slots[reach.task]
            if is_among(tables.numbers, reach.modes, slot.mode):
                height = max(height, time_at(slot, reach.side) - reach.due)
        cost += peak.weight * height
    return cost
