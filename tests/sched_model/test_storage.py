"""The model's file. The brute-force proofs also send each of their models through it."""

import json

import pytest

from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.timing import Forbidden
from sched_model.model import Model, origin_of
from sched_model.storage import load_model, save_model
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader import parse_instance
from tests.sched_core.proof.comparison import Case, recorded

PLAIN = """<instance format="XCSP3" type="COP">
  <variables> <array id="x" size="[3]"> 0..2 5 </array>
    <var id="c" type="symbolic"> red blue </var> </variables>
  <constraints>
    <extension> <list> x[] </list> <supports> (0,*,1)(2,2,5) </supports> </extension>
    <sum> <list> x[] </list> <condition> (in,1..9) </condition> </sum>
  </constraints>
  <objectives> <maximize type="minimum"> x[] </maximize> </objectives>
</instance>"""


def calendar_model(tasks):
    setup = [
        "nights = [(24 * d + 16, 24 * d + 24) for d in range(300)]",
        "pace = [step for a, b in nights for step in ((a, 0), (b, 1))]",
        f"ts = [IntervalVar(f'<t{{i}}> ü', size=2, intensity=list(pace)) for i in range({tasks})]",
        "gaps = [[a + b for a in range(40)] for b in range(40)]",
    ]
    rules = ["[forbid_start(t, list(nights)) for t in ts]", "[SeqNoOverlap([t], [*gaps]) for t in ts]"]
    return recorded(Case({}, rules, setup=setup))


def test_what_many_tasks_share_is_stored_once(tmp_path):
    sizes = []
    for tasks in 1, 21:
        save_model(model := calendar_model(tasks), path := tmp_path / "model.json")
        sizes.append(path.stat().st_size)
    assert (sizes[1] - sizes[0]) / 20 < 600 < sizes[0] / 10
    assert len({id(x.intensity) for x in model.intervals}) == 1
    assert len({id(rule.periods) for rule in model.rules(Forbidden)}) == 1
    assert len({id(rule.transitions) for rule in model.rules(Disjunctive)}) == 1


def test_names_and_lines_survive():
    model = calendar_model(2)
    assert (model.intervals[1].name, str(model.intervals[1].origin)) == ("<t1> ü", "<case>:3")
    assert {str(origin_of(rule)) for rule in model.constraints} == {"<case>:5"}


def test_xcsp3_constraints_survive(tmp_path):
    model = Model.of(parse_instance(PLAIN))
    save_model(model, path := tmp_path / "model.json")
    assert load_model(path) == model


@pytest.mark.parametrize(
    "text",
    ["", "[1]", '{"a": 1}', json.dumps({"format": 2, "model": 0}), '{"format": 1, "model": {"Model": [1]}}'],
)
def test_another_file_is_refused_by_name(tmp_path, text):
    (path := tmp_path / "other.json").write_text(text)
    with pytest.raises(FormatError, match=r"other\.json: not a model of format 1"):
        load_model(path)
