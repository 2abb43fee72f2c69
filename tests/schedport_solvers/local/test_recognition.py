import subprocess
import sys

import pytest

from schedport_solvers.local.bounds import lower_bound
from schedport_solvers.local.problem import Load
from schedport_solvers.local.recognition import recognise
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from tests.schedport_solvers.local import random_models as models
from tests.schedport_solvers.local.random_models import terms


def three_tasks(*formulas, on_a_machine=True):
    draft = models.Draft(0, count=3)
    draft.lengths = [2, 3, 4]
    if on_a_machine:
        draft.no_overlap(draft.tasks)
    for formula in formulas:
        draft.require(formula)
    return draft


def lengths_on_machines(problem):
    return [[mode.machines for mode in task] for task in problem.tasks]


@pytest.mark.parametrize("kind", models.KINDS)
def test_nothing_is_left_over_of_the_kinds_that_it_knows(kind):
    remainder = recognise(models.random_model(kind, 2)).remainder
    assert (remainder.formulas, remainder.resources, remainder.has_foreign) == ([], [], False)


@pytest.mark.parametrize(
    "formula",
    ["le(add(s0,5),s1)", "gt(sub(s1,s0),4)", "not(lt(s1,add(2,s0,3)))", "imp(lt(1,2),ge(s1,add(s0,5)))"],
)
def test_a_precedence_in_any_spelling(formula):
    assert recognise(three_tasks(formula).finish()).problem.arcs == [(0, 1, (5,), (0,))]


def test_windows_round_towards_the_allowed_side():
    model = recognise(three_tasks("ge(mul(2,s0),7)", "le(mul(3,s0),29)", "ne(s0,6)").finish())
    (mode,) = model.problem.tasks[0]
    assert (mode.release, mode.latest, mode.closed) == (4, 9, [(6, 6)])


def test_pairwise_disjunctions_are_one_machine_with_setups():
    draft = three_tasks(on_a_machine=False)
    draft.apart(0, 1, gaps=(5, 0))
    draft.apart(0, 2)
    draft.apart(1, 2)
    problem = recognise(draft.finish()).problem
    assert lengths_on_machines(problem) == [[{0: 2}], [{0: 3}], [{0: 4}]]
    assert problem.setups == [{(0, 1): 5}]
    assert lower_bound(problem) == 9


def test_tasks_with_no_disjunction_between_them_share_no_machine():
    draft = three_tasks(on_a_machine=False)
    draft.apart(0, 1)
    draft.apart(1, 2)
    assert lengths_on_machines(recognise(draft.finish()).problem) == [[{0: 2}], [{0: 3, 1: 3}], [{1: 4}]]


def test_a_table_gives_modes_and_one_over_capacity_is_dropped():
    draft = three_tasks(on_a_machine=False)
    names = draft.var("m", 0, 2), draft.var("d", 0, 9), draft.var("h", 0, 9), draft.var("price", 0, 9)
    draft.constraints.append(c.Extension(names, ((0, 1, 9, 0), (1, 4, 2, 7), (2, 6, 1, 3))))
    draft.lengths[0] = "d"
    draft.cumulative(["h", 2, 2], 4)
    modes = recognise(draft.finish()).problem.tasks[0]
    assert [mode.loads for mode in modes] == [{0: Load(4, 2)}, {0: Load(6, 1)}]


def test_a_cumulative_that_the_machines_imply_is_dropped():
    problem = recognise(models.random_model(models.boxes_and_a_shared_tool, 0)).problem
    assert not any(mode.loads for task in problem.tasks for mode in task)


def test_a_resource_wrongly_tagged_redundant_is_still_checked():
    draft = three_tasks(on_a_machine=False)
    draft.no_overlap([0, 1])
    source = c.Source(classes=frozenset({"redundant-constraints"}))
    columns = terms("s0", "s2"), (2, 4), (1, 1)
    draft.constraints.append(c.Cumulative(*columns, c.Condition("le", 1), source=source))
    model = recognise(draft.finish())
    assert not model.is_solution({"s0": 0, "s1": 2, "s2": 1})
    assert model.is_solution({"s0": 0, "s1": 2, "s2": 2})


def test_of_a_cycle_the_maximal_delay_is_left_over():
    model = recognise(three_tasks("le(s1,add(s0,7))", "le(add(s0,2),s1)").finish())
    assert model.problem.arcs == [(0, 1, (2,), (0,))]
    assert model.remainder.formulas == list(terms("le(s1,add(s0,7))"))


def test_a_possible_division_by_zero_is_left_to_cpsat():
    model = recognise(three_tasks("or(1,div(s0,s1))").finish())
    assert not model.is_solution({"s0": 3, "s1": 0, "s2": 5})


def test_a_solution_reads_back_as_the_same_schedule():
    model = recognise(models.random_model(models.presence_modes, 2))
    schedule = model.problem.priced([5, 4, 3, 2, 1, 0], [0, 1, 2, 2, 1, 0])
    assert model.schedule(model.values(schedule, {})) == schedule


def with_objective(instance, text):
    return Instance(instance.variables, instance.constraints, Objective(True, "sum", terms(text), (1,)))


def test_a_weight_inside_a_tardiness():
    problem = recognise(with_objective(three_tasks().finish(), "max(0,mul(3,sub(s1,4)))")).problem
    assert [problem.priced([0, start, 0], [0] * 3).cost for start in (2, 9)] == [0, 15]


@pytest.mark.parametrize("objective", ["dist(s0,5)", "sub(s1,s0)", "min(s0,s1)", "mul(s0,s1)"])
def test_an_objective_that_may_gain_from_waiting_is_refused(objective):
    with pytest.raises(Unsupported, match="objective"):
        recognise(with_objective(three_tasks().finish(), objective))


def test_a_capacity_to_minimise_is_not_taken_for_a_time():
    draft = three_tasks(on_a_machine=False)
    draft.cumulative([2, 2, 2], draft.var("peak", 0, 5))
    with pytest.raises(Unsupported, match="objective"):
        recognise(with_objective(draft.finish(), "peak"))


def test_the_end_of_an_optional_task_with_a_price_for_its_absence():
    draft = three_tasks(on_a_machine=False)
    draft.cumulative([draft.var("p", 0, 1), 1, 1], 1)
    draft.var("z", 0, 99)
    draft.require("or(not(p),eq(z,add(s0,2)))")
    draft.require("or(p,eq(z,30))")
    problem = recognise(with_objective(draft.finish(), "z")).problem
    assert [problem.priced([5, 0, 0], [present, 0, 0]).cost for present in (0, 1)] == [30, 7]


def test_times_past_the_kernels_range_are_refused_but_wide_domains_are_not():
    draft = three_tasks()
    draft.variables["s0"] = Domain.between(0, 2**40)
    assert lower_bound(recognise(draft.finish()).problem) == 9
    draft.require(f"le(add(s1,{2**31}),s0)")
    with pytest.raises(Unsupported, match="times may pass"):
        recognise(draft.finish())


def test_a_model_without_tasks_is_refused_before_numba_loads(tmp_path):
    (tmp_path / "queens.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="q" size="[4]">0..3</array></variables>'
        "<constraints><allDifferent>q[]</allDifferent><intension>ne(q[0],add(q[1],1))</intension>"
        "</constraints></instance>"
    )
    command = [sys.executable, "-X", "importtime", "-m", "schedport_solvers.local", tmp_path / "queens.xml"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout == "s UNSUPPORTED it finds no tasks that compete for a machine or a resource\n"
    assert "lxml" in done.stderr and "numba" not in done.stderr
