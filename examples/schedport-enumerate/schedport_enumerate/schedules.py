"""Try every schedule of a model. Prints the lines of the XCSP3 competition, on the model's names."""

import sys
from collections.abc import Iterator
from itertools import permutations, product

from sched_model.checker import find_violation, objective_value
from sched_model.constructs.intervals import Interval
from sched_model.names import order_name
from schedport.plugin import Model, field_name, load_model, solution_text


def latest_end(interval: Interval, model: Model) -> int:
    window = interval.window()
    if window is None:
        return 0
    return model.horizon.latest_end(interval.number) if window.is_open else window.end[1]


def placements(interval: Interval, model: Model) -> Iterator[dict[str, int]]:
    """Yield the ways to place an interval. The checker weeds out those that its declaration forbids."""
    present, start, end = (field_name(interval.number, field) for field in ("present", "start", "end"))
    if interval.optional:
        yield {present: 0}
    last = latest_end(interval, model)
    for first in range(last + 1):
        for length in range(last - first + 1):
            if interval.intensity or interval.size[0] <= length <= interval.size[1]:
                yield {present: 1, start: first, end: first + length}


def choices(model: Model) -> list[list[dict[str, int]]]:
    """Return the options for each variable, each interval, and each sequence's way to break ties."""
    found = [[{name: value} for value in domain] for name, domain in model.variables.items()]
    found += [list(placements(interval, model)) for interval in model.intervals]
    for sequence in model.sequences:
        names = [order_name(sequence.number, "tie", i) for i in range(len(sequence.intervals))]
        found.append([dict(zip(names, ranks, strict=True)) for ranks in permutations(range(len(names)))])
    return found


def search(model: Model) -> str:
    best = None
    for picks in product(*choices(model)):
        values = {name: value for pick in picks for name, value in pick.items()}
        if find_violation(model, values):
            continue
        sign = -1 if model.objective and not model.objective.minimize else 1
        cost = sign * (objective_value(model, values) or 0)
        if best is None or cost < best:
            best = cost
            print("v", solution_text(values), flush=True)
        if model.objective is None:
            return "SATISFIABLE"
    return "UNSATISFIABLE" if best is None else "OPTIMUM FOUND"


if __name__ == "__main__":
    print("s", search(load_model(sys.argv[1])))
