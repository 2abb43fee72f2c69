"""The manual's new construct works on every route, with no more code than its page shows."""

import re

import pycsp3
import pytest

from sched_core import export
from sched_model.checker import find_violation, objective_value
from sched_model.constructs.timing import TimeLag
from sched_model.decomposing import decomposed
from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.local.outline.reading import read_outline
from schedport_xcsp.errors import Unsupported
from tests.sched_core.proof.comparison import Case, checked_solutions, recorded
from tests.support import ROOT


def test_the_manuals_construct_is_checked_lowered_and_solved():
    page = (ROOT / "docs" / "adding-a-construct.md").read_text()
    names = {"__name__": "builtins"}
    for code in re.findall(r"```python\n(.*?)```", page, re.S):
        exec(code, names)
    assert pycsp3.solve() is pycsp3.OPTIMUM and pycsp3.bound() == 8  # on the lowered file
    model = export.current_model()
    values, objective = Completer(model).complete({}, {}, 60)
    assert find_violation(model, values) is None and objective == objective_value(model, values) == 8
    assert "same_length(soak, rinse)" in find_violation(model, {**values, "t1.end": 9})
    assert len(read_outline(model).remainder) == 1


def test_decomposing_keeps_the_solutions():
    intervals = {name: {"start": (0, 3), "size": (0, 2), "optional": name == "c"} for name in "abc"}
    case = Case(intervals, ["SeqNoOverlap([a, b, c])", "end_before_start(a, b)", "span(b, [c])"])
    model = recorded(case)
    plain = decomposed(model, native=(TimeLag,))
    assert [type(each).__name__ for each in plain.constraints] == ["Intension", "TimeLag", "Intension"]
    assert checked_solutions(case, plain) == checked_solutions(case, model) != set()


def test_a_state_rule_cannot_be_decomposed():
    model = recorded(Case({"a": {"size": 1}}, ["always_equal(StateFunction(), a, 0)"]))
    with pytest.raises(Unsupported, match="always_equal at <case>:1"):
        decomposed(model, native=())
