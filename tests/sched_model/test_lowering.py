"""Lowering, on models that are built as values: any XCSP3 operator, and solutions carried both ways."""

from dataclasses import replace
from itertools import product

import pytest

from sched_model import checker
from sched_model.analysis.horizon import with_horizon
from sched_model.constructs.intervals import Interval
from sched_model.constructs.values import Index, Lookup
from sched_model.lowering import lower
from sched_model.model import Model
from schedport_xcsp.checker import find_violation
from schedport_xcsp.constraints import AllDifferent, Intension, Source, Verbatim
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.terms import parse_term
from tests.sched_core.proof.search import solutions

TASK = Interval(0, "task", start=(0, 3), size=(1, 1))
VARIABLES = {"x": Domain.between(-2, 2)}


def model_of(*constraints, definitions=None, task=TASK):
    return with_horizon(Model(VARIABLES, (task,), definitions=definitions or {}, constraints=constraints))


def formula(text):
    return Intension(parse_term(text.replace("S", "t0.start")))


@pytest.mark.parametrize(
    "text",
    [
        "eq(pow(x,S),1)",
        "lt(pow(sub(S,1),x),1)",
        "eq(pow(x,sub(S,3)),-1)",
        "gt(sqr(x),S)",
        "in(S,set(0,x,3))",
        "notin(add(S,x),set(1,2,4))",
        "xor(x,S,ge(S,2))",
        "eq(xor(x),S)",
        "iff(x,S,gt(x,0))",
        "eq(x,S,1)",
        "ne(x,S,1)",
        "imp(x,dist(S,x))",
        "or(1,div(S,x))",
        "eq(mul(0,mod(x,S)),0)",
        "eq(sub(div(x,S),div(x,S)),0)",
        "if(1,1,@0)",
        "or(1,@1)",
        "ge(@2,0)",
        "eq(@2,x)",
        "@0",
    ],
)
def test_the_file_has_the_solutions_that_the_checker_accepts(text):
    definitions = {
        "@0": Lookup("t0.start", (2, 0, -1)),
        "@1": Index("x", 2),
        "@3": Lookup("x", (1, 5, 0)),
        "@4": Index("@3", 2),
        "@2": Lookup("@4", (0, parse_term("div(2,t0.start)"))),
    }
    wanted = {name for name in definitions if name in text or ("@2" in text and name > "@2")}
    model = model_of(formula(text), definitions={k: v for k, v in definitions.items() if k in wanted})
    lowered = lower(model)
    candidates = [{"x": x, "t0.start": s, "t0.end": s + 1} for x, s in product(range(-2, 3), range(4))]
    valid = [values for values in candidates if checker.find_violation(model, values) is None]
    assert 0 < len(valid) < len(candidates)
    instance = parse_instance(lowered.text())
    found = [lowered.decode(values) for values in solutions(instance, ["x", "task_start"], [])]
    assert sorted(found, key=str) == sorted(valid, key=str)
    for values in valid:
        assert find_violation(instance, lowered.encode(values)) is None


@pytest.mark.parametrize("earliest", [0, 5])
def test_a_schedule_beyond_the_horizon_has_no_encoding(earliest):
    lowered = lower(model_of(task=Interval(0, "task", start=(earliest, 2**30 - 1), size=(1, 1))))
    first, late = ({"x": 0, "t0.start": start, "t0.end": start + 1} for start in (earliest, 50))
    assert lowered.decode(lowered.encode(first)) == first
    assert checker.find_violation(lowered.model, late) is None
    assert lowered.encode(late) is None


def test_an_xcsp3_instance_stays_as_it_is():
    instance = Instance(VARIABLES, (formula("if(gt(x,0),1,mod(x,2))"),))
    lowered = lower(Model.of(instance))
    assert lowered.instance == instance == parse_instance(lowered.text())
    assert lowered.decode({"x": 1}) == lowered.encode({"x": 1}) == {"x": 1}


def test_only_the_languages_formulas_on_the_users_variables_are_flattened():
    stated = replace(formula("if(gt(x,0),1,mod(x,2))"), file="model.py")
    assert stated in lower(model_of(replace(stated, source=Source(tag="intension")))).instance.constraints
    for model in model_of(stated), Model(VARIABLES, constraints=(stated,)):
        assert "if(" not in lower(model).text()


def test_terms_in_a_global_get_distinct_variables():
    (written,) = lower(model_of(AllDifferent(("x", "t0.start", "t0.start", 2)))).instance.constraints[-1:]
    assert written.terms == ("x", "task_start", "task_start_copy", 2)


def test_the_users_text_is_kept():
    source = Source(classes=frozenset({"mine"}), note="a < b & @0")
    element = '<sort note="@1"><list> @0 x </list><list> @1 x </list></sort>'
    model = model_of(Verbatim(element, ("t0.start", "x"), source=source))
    text = lower(replace(model, annotations="<annotations><decision> x </decision></annotations>")).text()
    assert '<block class="mine" note="a &lt; b &amp; @0">' in text
    assert '<sort note="@1"><list> task_start x </list><list> x_copy x </list></sort>' in text
    assert text.endswith("</annotations>\n</instance>\n")
