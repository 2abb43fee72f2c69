"""Each rule's plain formula is true exactly where the checker accepts the rule."""

import random

import pytest

from sched_model.checker import read_schedule
from sched_model.checker.values import rule_fault
from sched_model.constructs.base import Rule
from sched_model.constructs.states import StateRule
from sched_model.formulas import formula
from sched_model.names import field_name
from schedport_xcsp.checker import Undefined
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import candidates, recorded


@pytest.mark.parametrize("group", grammar.CONSTRAINTS)
def test_formulas_agree_with_the_checker(group):
    verdicts = set()
    for template in grammar.CONSTRAINTS[group]:
        rng = random.Random(template)
        for profile in grammar.profiles_for(template):
            case = grammar.case_for(template, profile, rng.choice, False)
            verdicts |= compare(case, rng)
    assert verdicts in (set(), {False, True})  # some groups hold only plain formulas


def compare(case, rng):
    try:
        model = recorded(case)
    except ValueError:
        return set()
    rules = [(rule, formula(rule, model)) for rule in model.rules(Rule) if not isinstance(rule, StateRule)]
    options, verdicts = list(candidates(case)) if rules else [], set()
    for z, tasks in rng.sample(options, min(len(options), 40)):
        values = {name: rng.choice(list(domain)) for name, domain in model.variables.items()} | {"z": z}
        for number, x in enumerate(tasks):
            place = {"present": int(x.p), "start": x.s or 0, "end": x.e or 0, "size": x.size or 0}
            values |= {field_name(number, name): value for name, value in place.items()}
        schedule = read_schedule(model, values)
        for rule, term in rules:
            try:
                holds = rule_fault(rule, schedule) is None
            except Undefined:
                continue
            assert schedule.value(term) == holds, (case, values)
            verdicts.add(holds)
    return verdicts
