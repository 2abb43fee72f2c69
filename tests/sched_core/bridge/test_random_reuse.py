"""Random scripts of plain PyCSP3 that reuse their expressions, against the same scripts on integers."""

import random
import re

import pycsp3
import pytest

import sched_core
from tests.sched_core.bridge.plain_python import (
    compiled_solutions,
    new_model,
    python_solutions,
    python_values,
)

# In a form, N is an earlier number, T an earlier truth value, K a constant and R a comparison.
NUMBERS = [
    *("N + K", "N - K", "K + N", "K - N", "N * K", "K * N", "-N", "N + N", "N - N", "N * N", "N + T"),
    *("div(N, 2)", "mod(N, 3)", "abs(N)", "abs(N - N)", "min(N, N)", "max(N, N)", "ift(T, N, N)"),
    *("Sum(x, y)", "Sum(N, N)", "Sum(T, T, z)", "Sum(N * 2, N)", "Product(N, N)", "Hamming([x, y], [z, b])"),
    *("dot([x, y, z], [2, K, 1])", "dot([N, N], [3, -1])", "Maximum(N, N)", "Minimum(N, N, y)"),
    *("Count([N, N, x], value=K)", "Count([T, T])", "NValues([N, N, y])", "NValues([x, y], excepting=0)"),
    *("costs[x]", "grid[x][y]", "cp_array([y, z, b])[x]"),
    *("MaximumArg([x, y, z], rank=TypeRank.FIRST)", "MinimumArg([x, y, z], rank=TypeRank.FIRST)"),
]
TRUTHS = [
    *["N R K", "N R N", "K R N", "negation(T)"] * 4,
    *(
        "T & T",
        "T | T",
        "T ^ T",
        "T == T",
        "T != T",
        "T R K",
        "N R T",
        "imply(T, T)",
        "iff(T, T)",
        "xor(T, T)",
    ),
    *("conjunction(T, T, T)", "disjunction(T, T, T)", "among(N, [0, 2])", "not_among(N, [-1, 1])"),
    *("Exist([T, T, T])", "NotExist([N, N], value=K)", "ExactlyOne([T, T])", "AtMostOne([T, T, T])"),
    *("AllHold([T, T])", "AllDifferent(N, N, x)", "AllEqual(x, y, z)", "NotAllEqual(N, N, y)"),
    *("AllDifferent(x, y, z, excepting=0)", "AllEqual(x, y, z, excepting=0)"),
    *(
        "Increasing([N, N])",
        "Decreasing([N, y, N])",
        "Table(scope=[x, z], supports=[(2, 1), (0, -1), (1, 1)])",
    ),
]
# These can be posted, but not be part of a formula.
STATEMENTS = [
    *("If(T, Then=T)", "If(T, Then=[T, T])", "If(T, Then=T, Else=T)", "N in {0, 2}", "N not in range(1, 3)"),
    *("N in [-1, 1]", "K in [x, y]", "K not in [x, z]", "(x, N) in {(0, 1), (1, 0), (2, 2)}"),
    *("AllDifferentList([[x, y]])", "AllDifferentList([[x, T], [y, c]])", "AllEqualList([[x, y]])"),
    *(
        "LexIncreasing([x, T], [y, c])",
        "LexDecreasing([x, y], [z, T])",
        "Cardinality([N, y], occurrences={1: 1})",
    ),
    *("NoOverlap(origins=[N, y], lengths=[1, 2])", "BinPacking([x, y, T], sizes=[1, 2, 2]) <= 3"),
    "Cumulative(origins=[x, N], lengths=[2, 1], heights=[1, 2]) <= 2",
]
# What PyCSP3 raises for the many combinations that it does not offer, such as `Sum(x) * y`.
REFUSALS = (AssertionError, AttributeError, TypeError, ValueError, sched_core.ModelError)


def _filled(form, rng, numbers, truths):
    choices = {
        "N": numbers,
        "T": truths,
        "K": ["(-1)", "0", "1", "2"],
        "R": ["<", "<=", "==", "!=", ">=", ">"],
    }
    return re.sub(r"\b[NTKR]\b", lambda hole: rng.choice(choices[hole[0]]), form)


def _is_offered(lines, use):
    """Say whether PyCSP3 accepts the script, and makes of it something that has variables."""
    names = new_model()
    try:
        exec("\n".join(lines), names)
        result = eval(use, names)
        pycsp3.satisfy(result)
    except REFUSALS:
        return False
    return not isinstance(result, int) or use.count(" in ") > 0


def random_script(seed):
    """Return the lines that define the expressions, and the constraints and objectives to try on them."""
    rng, lines, numbers, truths = random.Random(seed), [], ["x", "y", "z"], ["b", "c"]
    while len(lines) < 8:
        name = f"e{len(lines)}"
        is_number = rng.random() < 0.5
        line = f"{name} = {_filled(rng.choice(NUMBERS if is_number else TRUTHS), rng, numbers, truths)}"
        if _is_offered([*lines, line], f"{name} >= 1" if is_number else name):
            lines.append(line)
            (numbers if is_number else truths).extend([name] * 3)
    statements = [_filled(form, rng, numbers, truths) for form in rng.sample(STATEMENTS, 3)]
    comparisons = [_filled(f"{name} R K", rng, numbers, truths) for name in sorted(set(numbers[3:]))]
    uses = [use for use in [*sorted(set(truths[2:])), *comparisons, *statements] if _is_offered(lines, use)]
    rng.shuffle(uses)
    return "\n".join(lines), uses, rng.choice(numbers)


@pytest.mark.parametrize("seed", range(120))
def test_a_script_means_what_it_does_on_integers(seed):
    script, uses, objective = random_script(seed)
    values, names = python_values(script), new_model()
    exec(script, names)
    assert len(uses) >= 6
    for use in uses:
        exec(f"satisfy({use})", names)
        assert compiled_solutions() == python_solutions(values, use), f"{script}\nsatisfy({use})"
        pycsp3.unpost(pycsp3.ALL)
    both = ", ".join(uses[:2])
    exec(f"satisfy({both}); minimize({objective})", names)
    assert compiled_solutions() == python_solutions(values, both, objective), f"{script}\n{both}\n{objective}"
