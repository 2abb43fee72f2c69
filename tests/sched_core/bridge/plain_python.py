"""What PyCSP3's functions mean on plain integers, and the solutions of what it compiles."""

import operator
from itertools import combinations, pairwise, product
from math import prod
from pathlib import Path
from types import SimpleNamespace

import pycsp3

import sched_core
from schedport_xcsp.checker import objective_value
from schedport_xcsp.reader import read_instance
from schedport_xcsp.traversal import variables_of
from tests.sched_core.proof.search import solutions

DOMAINS = {"x": range(3), "y": range(3), "z": range(-1, 2), "b": range(2), "c": range(2)}
DATA = {"costs": [4, -1, 2], "grid": [[1, 0, 2], [2, 2, 0], [0, 3, 1]]}


def _flat(*items):
    return [leaf for item in items for leaf in (_flat(*item) if isinstance(item, list | tuple) else [item])]


def _pairs(items, excepting):
    return [pair for pair in combinations(_flat(items), 2) if excepting not in pair]


def _quotient(dividend, divisor):
    return int(dividend / divisor)


def _apart(origins, lengths):
    return all(
        a + m <= b or b + n <= a for (a, m), (b, n) in combinations(zip(origins, lengths, strict=True), 2)
    )


def _peak(origins, lengths, heights):
    tasks = list(zip(origins, lengths, heights, strict=True))
    return max(sum(h for o, n, h in tasks if o <= time < o + n) for time in origins)


# The four lower-case names stand for operators that mean something else on Python's own values.
MEANING = {
    "negation": operator.not_,
    "div": _quotient,
    "mod": lambda a, b: a - b * _quotient(a, b),
    "dot": lambda terms, factors: sum(map(operator.mul, terms, factors)),
    "cp_array": list,
    "among": lambda term, values: term in values,
    "not_among": lambda term, values: term not in values,
    "Sum": lambda *terms: sum(_flat(terms)),
    "Product": lambda *terms: prod(_flat(terms)),
    "Maximum": lambda *terms: max(_flat(terms)),
    "Minimum": lambda *terms: min(_flat(terms)),
    "MaximumArg": lambda terms, rank: terms.index(max(terms)),
    "MinimumArg": lambda terms, rank: terms.index(min(terms)),
    "TypeRank": SimpleNamespace(FIRST=None),
    "Count": lambda terms, value=1: terms.count(value),
    "NValues": lambda terms, excepting=None: len(set(terms) - {excepting}),
    "Hamming": lambda left, right: sum(map(operator.ne, left, right)),
    "Exist": lambda terms, value=1: value in terms,
    "NotExist": lambda terms, value=1: value not in terms,
    "ExactlyOne": lambda terms, value=1: terms.count(value) == 1,
    "AtMostOne": lambda terms, value=1: terms.count(value) <= 1,
    "AllHold": all,
    "AllDifferent": lambda *terms, excepting=None: all(a != b for a, b in _pairs(terms, excepting)),
    "AllEqual": lambda *terms, excepting=None: all(a == b for a, b in _pairs(terms, excepting)),
    "NotAllEqual": lambda *terms: len(set(terms)) > 1,
    "AllDifferentList": lambda lists: all(a != b for a, b in combinations(lists, 2)),
    "AllEqualList": lambda lists: all(a == b for a, b in pairwise(lists)),
    "Increasing": lambda terms: terms == sorted(terms),
    "Decreasing": lambda terms: terms == sorted(terms, reverse=True),
    "LexIncreasing": operator.le,
    "LexDecreasing": operator.ge,
    "Table": lambda scope, supports: tuple(scope) in supports,
    "Cardinality": lambda terms, occurrences: all(terms.count(v) == n for v, n in occurrences.items()),
    "NoOverlap": _apart,
    "Cumulative": _peak,
    "BinPacking": lambda bins, sizes: max(
        sum(s for k, s in zip(bins, sizes, strict=True) if k == b) for b in bins
    ),
    "If": lambda test, Then, Else=True: all(_flat(Then if test else Else)),
    "ift": lambda test, then, otherwise: then if test else otherwise,
    "imply": lambda test, then: not test or then,
    "iff": operator.eq,
    "xor": operator.ne,
    "conjunction": lambda *terms: all(terms),
    "disjunction": lambda *terms: any(terms),
}
OPERATORS = {
    "negation": operator.invert,
    "div": operator.floordiv,
    "mod": operator.mod,
    "dot": operator.mul,
    "among": lambda term, values: term.among(values),
    "not_among": lambda term, values: term.not_among(values),
}


def new_model():
    """Start a model with the variables of `DOMAINS`, and return the names that a script may use."""
    sched_core.clear()
    names = {name: getattr(pycsp3, name) for name in dir(pycsp3) if not name.startswith("_")}
    variables = {name: pycsp3.Var(dom=domain, id=name) for name, domain in DOMAINS.items()}
    return names | OPERATORS | variables | {name: pycsp3.cp_array(rows) for name, rows in DATA.items()}


def python_values(script):
    """Run a script on each assignment of plain integers, and return its names for each."""
    code, found = compile(script, "<script>", "exec"), {}
    for values in product(*DOMAINS.values()):
        found[values] = MEANING | DATA | dict(zip(DOMAINS, values, strict=True))
        exec(code, found[values])
    return found


def python_solutions(values, constraints, objective="None"):
    holds, worth = (compile(text, "<script>", "eval") for text in (f"[{constraints}]", objective))
    return {(point, eval(worth, names)) for point, names in values.items() if all(_flat(eval(holds, names)))}


def compiled_solutions():
    """Compile the model, which stays open, and return each solution with its objective."""
    instance = read_instance(Path(pycsp3.compile("model.xml", verbose=-1)[0]))
    goal = instance.objective
    with sched_core.bridge.membership.plain_operators():
        return {
            (tuple(values[name] for name in DOMAINS), goal and objective_value(goal, values))
            for values in solutions(instance, list(DOMAINS), variables_of(goal) if goal else [])
        }
