"""Try every assignment of an XCSP3 file. Prints `solution JSON` for each better one, then `verdict WORD`."""

import json
import sys
from itertools import product
from pathlib import Path

from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.reader import read_instance


def search(path: Path) -> str:
    instance = read_instance(path)
    goal, best = instance.objective, None
    for assignment in product(*instance.variables.values()):
        values = dict(zip(instance.variables, assignment, strict=True))
        if find_violation(instance, values):
            continue
        cost = objective_value(goal, values) * (1 if goal.minimize else -1) if goal else 0
        if best is None or cost < best:
            best = cost
            print("solution", json.dumps(values), flush=True)
        if goal is None:
            return "SAT"
    return "UNSAT" if best is None else "OPTIMUM"


if __name__ == "__main__":
    print("verdict", search(Path(sys.argv[1])))
