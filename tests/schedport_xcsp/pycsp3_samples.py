"""Have PyCSP3 write one file for each of its constraints and objectives, into the working directory.

Each sample gives what to post, and its meaning in plain Python, which `test_pycsp3_output.py` applies.
"""

import os
import runpy
import sys
from itertools import pairwise, permutations
from pathlib import Path

SAMPLES = {
    "operators": (
        "[abs(x[0] - x[1]) != x[2] % 2, ift(b[0], x[0] ** 2, -x[1]) < 4 // (y[0] + 1), xor(b[0], "
        "b[1], b[2])]",
        lambda x, y, b: (
            abs(x[0] - x[1]) != x[2] % 2
            and (x[0] ** 2 if b[0] else -x[1]) < 4 // (y[0] + 1)
            and sum(b) % 2 == 1
        ),
    ),
    "sets": (
        "[(x[i] == 1) | belong(y[i], {0, i, 2}) for i in range(3)]",
        lambda x, y, b: all(x[i] == 1 or y[i] in {0, i, 2} for i in range(3)),
    ),
    "tables": (
        "[[(x[i], y[i]) in {(0, ANY), (1, 2), (2, 2)} for i in range(3)], x[0] not in {1}, y != [2, 2, 2]]",
        lambda x, y, b: (
            all(p == 0 or q == 2 for p, q in zip(x, y, strict=True)) and x[0] != 1 and y != [2] * 3
        ),
    ),
    "regular": (
        "[w in Automaton(start='p', final=['q'], transitions=[('p', 0, 'q'), ('q', range(3), "
        "'q')]) for w in (x, y)]",
        lambda x, y, b: x[0] == y[0] == 0,
    ),
    "mdd": (
        "[w[:2] in MDD([('r', 0, 'm'), ('r', 1, 'n'), ('m', 1, 't'), ('n', 2, 't')]) for w in (x, y)]",
        lambda x, y, b: all(w[1] == w[0] + 1 for w in (x, y)),
    ),
    "different": (
        "[AllDifferent(x), AllDifferent(y[i] + i for i in range(3)), AllDifferent(b, excepting=0)]",
        lambda x, y, b: len(set(x)) == len({y[i] + i for i in range(3)}) == 3 and sum(b) <= 1,
    ),
    "matrices": (
        "[AllDifferent([x, y], matrix=True, excepting=0), LexIncreasing([x, y], matrix=True), "
        "AllDifferentList(x, y)]",
        lambda x, y, b: (
            all(w.count(v) < 2 for w in (x, y, *zip(x, y, strict=True)) for v in (1, 2))
            and x < y
            and sorted(zip(x, y, strict=True)) == list(zip(x, y, strict=True))
        ),
    ),
    "equal": (
        "[AllEqual(b), AllEqual(x, excepting=0), NotAllEqual(y)]",
        lambda x, y, b: len(set(b)) == 1 and len(set(x) - {0}) < 2 and len(set(y)) > 1,
    ),
    "equal_lists": (
        "AllEqualList(x, y, b, excepting=(0, 0, 0))",
        lambda *ws: len({(*w,) for w in ws if any(w)}) < 2,
    ),
    "ordered": (
        "[Increasing(x), Decreasing(y), Increasing(x, lengths=b)]",
        lambda x, y, b: all(x[i] + b[i] <= x[i + 1] and y[i] >= y[i + 1] for i in range(2)),
    ),
    "precedence": (
        "[Precedence(x), Precedence(y, values=[2, 1], covered=True)]",
        lambda x, y, b: x[0] == 0 and x[1] < 2 and x[2] <= x[1] + 1 and 1 in y and 2 in y[: y.index(1)],
    ),
    "sums": (
        "[[Sum(w) in range(i + 1, 5) for i, w in enumerate((x, y))], "
        "[Sum(w) not in {i, 3} for i, w in enumerate((x, y))]]",
        lambda x, y, b: sum(x) in (1, 2, 4) and sum(y) in (2, 4),
    ),
    "products": (
        "[x * y >= 2, b * [2, 2, 2] < 6, Hamming(x, y) >= 1]",
        lambda x, y, b: sum(p * q for p, q in zip(x, y, strict=True)) >= 2 and sum(b) < 3 and x != y,
    ),
    "counts": (
        "[Count(x, values=[1, 2]) > 1, Count(y, value=x[0]) < 2, NValues(y, excepting=0) < 2, "
        "Exist(x, value=2, reified_by=b[0])]",
        lambda x, y, b: x.count(0) < 2 and y.count(x[0]) < 2 and len(set(y) - {0}) < 2 and b[0] == (2 in x),
    ),
    "cardinality": (
        "[Cardinality(w, occurrences={0: range(i, 3), 1: range(2)}) for i, w in enumerate((x, y))]",
        lambda x, y, b: all(i <= w.count(0) < 3 and w.count(1) < 2 for i, w in enumerate((x, y))),
    ),
    "extrema": (
        "[Maximum(x) > y[0], Minimum(y) < 2, MinimumArg(x, rank=TypeRank.FIRST) == y[1]]",
        lambda x, y, b: max(x) > y[0] and min(y) < 2 and x.index(min(x)) == y[1],
    ),
    "elements": (
        "[x[y[0]] > b[0], cp_array([2, 2, 0])[x[0]] == y[1], cp_array([[1, 2], [2, 0]])[b[1]][b[2]] != 1]",
        lambda x, y, b: x[y[0]] > b[0] and [2, 2, 0][x[0]] == y[1] and b[1] + b[2] > 0,
    ),
    "channels": (
        "[Channel(x, y), Channel(b, x[0])]",
        lambda x, y, b: [y[j] for j in x] == [0, 1, 2] and b == [x[0] == i for i in range(3)],
    ),
    "no_overlap": (
        "[NoOverlap(origins=x, lengths=b), NoOverlap(origins=[(x[i], y[i]) for i in range(3)], "
        "lengths=[(1, 1)] * 3)]",
        lambda x, y, b: all(
            x[i] != x[j] or (y[i] != y[j] and not b[i] * b[j]) for i, j in permutations(range(3), 2)
        ),
    ),
    "cumulative": (
        "Cumulative(origins=x, lengths=b, ends=y, heights=[2, 2, 1]) <= 1",
        lambda x, y, b: b[:2] == [0, 0] and all(x[i] + b[i] == y[i] for i in range(3)),
    ),
    "bins": (
        "[BinPacking(x, sizes=[1, 2, 3]) <= 4, BinPacking(y, sizes=[1, 1, 1], limits=[1, 2, 2])]",
        lambda x, y, b: x[1] != x[2] and y.count(0) < 2 and len(set(y)) > 1,
    ),
    "knapsack": (
        "Knapsack(x, weights=[1, 2, 3], wlimit=6, profits=[3, 2, 1]) >= 5",
        lambda x, y, b: x[0] + 2 * x[1] + 3 * x[2] <= 6 and 3 * x[0] + 2 * x[1] + x[2] >= 5,
    ),
    "flow": (
        "Flow(x, balance=[2, 0, -2], arcs=[(0, 1), (1, 2), (0, 2)], weights=[1, 1, 3]) <= 5",
        lambda x, y, b: x in ([2, 2, 0], [1, 1, 1]),
    ),
    "circuits": (
        "[Circuit(x), Circuit(y, size=2)]",
        lambda x, y, b: sorted(x) == sorted(y) == [0, 1, 2] != x and sum(y[i] == i for i in range(3)) == 1,
    ),
    "clauses": (
        "[Clause(b[i], b[i + 1], phases=[True, i == 1]) for i in range(2)]",
        lambda x, y, b: (b[0] or not b[1]) and (b[1] or b[2]),
    ),
    "slide": (
        "Slide(x, expression={(0, 1), (1, 0), (1, 2), (2, 0), (2, 2)}, circular=True)",
        lambda x, y, b: set(pairwise([*x, x[0]])) <= {(0, 1), (1, 0), (1, 2), (2, 0), (2, 2)},
    ),
}

OBJECTIVES = {
    "x[0] * y[1] - 1": lambda x, y: x[0] * y[1] - 1,
    "x * [2, 2, -1]": lambda x, y: 2 * x[0] + 2 * x[1] - x[2],
    "x * y": lambda x, y: sum(p * q for p, q in zip(x, y, strict=True)),
    "Maximum(x[i] + i for i in range(3))": lambda x, y: max(x[0], x[1] + 1, x[2] + 2),
    "Minimum(y)": lambda x, y: min(y),
    "NValues(x)": lambda x, y: len(set(x)),
}

DECLARE = """
from pycsp3 import *
x = VarArray(size=3, dom=range(3), id="x")
y = VarArray(size=3, dom=range(3), id="y")
b = VarArray(size=3, dom={0, 1}, id="b")
"""


def write_all():
    import pycsp3

    if sys.version_info >= (3, 13):  # there, PyCSP3's `in` works only with our repair of it
        import sched_core  # noqa: F401

    jobs = {name: f"satisfy({posted})" for name, (posted, _) in SAMPLES.items()}
    jobs.update({f"objective{n}": f"minimize({goal})" for n, goal in enumerate(OBJECTIVES)})
    for name, statement in jobs.items():
        Path("model.py").write_text(f"{DECLARE}{statement}\n")  # PyCSP3 reads the source of its caller
        if os.fork() == 0:  # PyCSP3 keeps state from one model to the next
            runpy.run_path("model.py")
            pycsp3.compile(f"{name}.xml")
            os._exit(0)
        os.wait()


if __name__ == "__main__":
    write_all()
    os._exit(0)
