"""The three XCSP3 solvers reach the optimum that the definitions give, on a sample of each construct."""

import random
import re

import pytest
from lxml import etree

from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import compiled, expected_solutions
from tests.sched_core.proof.solvers import COMMANDS, answer

TEMPLATES = [
    (t, False) for group in [*grammar.CONSTRAINTS.values(), grammar.STATE_CONSTRAINTS] for t in group
]
TEMPLATES += [(t, True) for group in grammar.EXPRESSIONS.values() for t in group]
BATCHES = 8


def sample(template, is_expression):
    """Return a case that has a solution, and its optimum."""
    pick = random.Random(template).choice
    while True:
        case = grammar.case_for(template, pick(list(grammar.PROFILES)), pick, is_expression)
        ends = (
            f"{w} * end_of({x}, {pick([0, 9])})" for x, w in zip(case.intervals, (1, 2, -1, 1), strict=False)
        )
        case.objective = case.objective or " + ".join(ends)
        if found := expected_solutions(case):
            return case, min(int(objective) for *_, objective in found)


def side_by_side(cases):
    """Return one instance that holds all the cases, and minimises the sum of their objectives.

    A JVM takes a second to start, so each runs a batch.
    """
    variables, constraints, goals = [], [], []
    for i, case in enumerate(cases):
        case.constraints, case.objective = [*case.constraints, f"goal == ({case.objective})"], None
        case.setup = [*case.setup, "goal = Var(dom=range(-60, 99), id='goal')"]
        root = etree.fromstring(compiled(case).text)
        names = {node.get("id") for node in root[0]}
        for node in root.iter():
            node.text = node.text and re.sub(
                r"\w+", lambda m, i=i, names=names: f"c{i}_{m[0]}" if m[0] in names else m[0], node.text
            )
        for node in root[0]:
            node.set("id", f"c{i}_{node.get('id')}")
        variables += root[0]
        constraints += root[1]
        goals.append(f"c{i}_goal")
    root = etree.fromstring('<instance format="XCSP3" type="COP"><variables/><constraints/></instance>')
    root[0].extend(variables)
    root[1].extend(constraints)
    root.append(
        etree.fromstring(f'<objectives><minimize type="sum">{" ".join(goals)}</minimize></objectives>')
    )
    return etree.tostring(root)


def batch(number):
    cases, optima = zip(*(sample(*template) for template in TEMPLATES[number::BATCHES]), strict=True)
    return side_by_side(cases), sum(optima)


@pytest.mark.parametrize("number", range(BATCHES))
def test_solvers_reach_the_optimum_of_the_definitions(number):
    text, optimum = batch(number)
    assert {solver: answer(solver, text) for solver in COMMANDS} == dict.fromkeys(COMMANDS, optimum)
