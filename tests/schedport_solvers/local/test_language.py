"""Recognition of what the language and the families really emit."""

import pytest

from schedport_solvers.local.engines import FlowEngine, OpenEngine, ProjectEngine, ShopEngine, engine_for
from schedport_solvers.local.greedy import first_schedule
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.recognition import recognise
from schedport_xcsp.checker import find_violation
from schedport_xcsp.reader import read_instance
from tests.support import schedport

DIRECT_SETUPS = """
from pycsp3 import minimize, satisfy
from sched_core import IntervalVar, SeqNoOverlap, SequenceVar, makespan

tasks = [IntervalVar(name=f"t{i}", size=2) for i in range(3)]
setups = [[0, 1, 30], [7, 0, 2], [8, 9, 0]]
satisfy(SeqNoOverlap(SequenceVar(tasks, types=[0, 1, 2]), setups, is_direct=True))
minimize(makespan(tasks))
"""


def compiled(folder, *arguments):
    done = schedport("compile", *arguments, "-o", folder / "model.xml")
    assert done.returncode == 0, done.stderr
    return recognise(read_instance(folder / "model.xml"))


def first_printed(model, hurry):
    printed = []
    publisher = Publisher(model, None, lambda values, _: printed.append(values))
    publisher.offer(first_schedule(model.problem))
    publisher.publish(hurry)
    return printed[0]


@pytest.mark.parametrize("variant", ["scheduling", "classical"])
@pytest.mark.parametrize(
    ("family", "engine"),
    [
        ("flowshop", FlowEngine),
        ("openshop", OpenEngine),
        ("jobshop_setup", ShopEngine),
        ("mrcpsp", ProjectEngine),
        ("test_scheduling", ProjectEngine),
    ],
)
def test_a_family_needs_no_repair(tmp_path, family, engine, variant):
    model = compiled(tmp_path, family, "--variant", variant)
    assert engine_for(model.problem) is engine
    assert model.prices_exactly
    assert find_violation(model.instance, first_printed(model, hurry=True)) is None


def test_setups_between_neighbours_are_read_from_the_successors(tmp_path):
    (tmp_path / "model.py").write_text(DIRECT_SETUPS)
    model = compiled(tmp_path, tmp_path / "model.py")
    assert model.problem.setups == [{(0, 1): 1, (0, 2): 30, (1, 0): 7, (1, 2): 2, (2, 0): 8, (2, 1): 9}]
    assert engine_for(model.problem) is ShopEngine
    assert find_violation(model.instance, first_printed(model, hurry=False)) is None
