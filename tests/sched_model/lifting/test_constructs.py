"""Lifting gives the constructs that a user of the language would have written."""

import subprocess
import sys
from dataclasses import replace

import pytest

from sched_model.analysis.survey import Survey
from sched_model.checker import find_violation
from sched_model.constructs.grouping import Alternative, Synchronize
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.constructs.timing import Forbidden, TimeLag, TimeWindow
from sched_model.lifting import lift
from sched_model.model import Horizon, Model
from sched_model.storage import load_model, save_model
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.reader import read_instance
from schedport_xcsp.terms import term_text
from tests.sched_model.lifting.equivalence import left_over
from tests.sched_model.lifting.forms import FORMS, Shop, terms
from tests.schedport_solvers.local import random_models
from tests.support import schedport


def three_tasks(*formulas, on_a_machine=True):
    shop = Shop(0, last_start=50)
    shop.lengths = [2, 3, 4]
    if on_a_machine:
        shop.no_overlap()
    shop.require(*formulas)
    return shop


def lengths_on_machines(model):
    return [
        [model.intervals[x].size[0] for x in rule.sequence.intervals] for rule in model.rules(Disjunctive)
    ]


@pytest.mark.parametrize("objective", ["makespan", "defined", "bounding", "tardiness", "slack"])
@pytest.mark.parametrize("kind", random_models.KINDS)
def test_nothing_is_left_over_of_the_usual_models(kind, objective):
    model = lift(Model.of(random_models.random_model(kind, 2, objective))).model
    assert (left_over(model), model.variables) == ([], {})


@pytest.mark.parametrize("variant", ["classical", "scheduling"])
@pytest.mark.parametrize("family", ["flexible_jobshop", "jobshop_setup", "mrcpsp", "mspsp", "rcpsp"])
def test_nothing_is_left_over_of_a_compiled_family(tmp_path, family, variant):
    done = schedport("compile", family, "--variant", variant, "-o", tmp_path / "model.xml")
    assert done.returncode == 0, done.stderr
    model = lift(Model.of(read_instance(tmp_path / "model.xml"))).model
    assert (left_over(model), model.variables) == ([], {})


@pytest.mark.parametrize(
    "formula",
    ["le(add(s0,5),s1)", "gt(sub(s1,s0),4)", "not(lt(s1,add(2,s0,3)))", "imp(lt(1,2),ge(s1,add(s0,5)))"],
)
def test_a_precedence_in_any_spelling(formula):
    assert lift(three_tasks(formula).model()).model.rules(TimeLag) == [TimeLag(0, 1, delay=3)]


def test_an_equation_is_one_exact_lag_and_the_objective_is_on_ends():
    model = lift(three_tasks("eq(add(s0,2),s1)").model()).model
    assert model.rules(TimeLag) == [TimeLag(0, 1, exact=True)]
    assert term_text(*model.objective.terms) == "max(t0.end,t1.end,t2.end)"


def test_limits_round_towards_the_allowed_side():
    model = lift(three_tasks("ge(mul(2,s0),7)", "le(mul(3,s0),29)", "ne(s0,6)", "le(s1,90)").model()).model
    assert model.rules(TimeWindow) == [TimeWindow(0, earliest=4), TimeWindow(0, latest=11)]
    assert model.rules(Forbidden) == [Forbidden(0, "start", ((6, 7),))]
    assert Survey(model).window(0).start == (4, 9)
    assert model.horizon == Horizon("unneeded", 54)


def test_disjunctions_are_one_machine_with_transitions():
    shop = three_tasks(on_a_machine=False)
    for i, j, gap in ((0, 1, 5), (0, 2, 0), (1, 2, 0)):
        shop.require(f"or({shop.before(i, j, gap)},{shop.before(j, i)})")
    model = lift(shop.model()).model
    (rule,) = model.constraints
    assert lengths_on_machines(model) == [[2, 3, 4]]
    assert [[rule.gap(i, j) for j in range(3)] for i in range(3)] == [[0, 5, 0], [0, 0, 0], [0, 0, 0]]


def test_tasks_with_no_disjunction_between_them_share_no_machine():
    shop = three_tasks(on_a_machine=False)
    shop.require(*(f"or({shop.before(i, 1)},{shop.before(1, i)})" for i in (0, 2)))
    assert lengths_on_machines(lift(shop.model()).model) == [[2, 3], [3, 4]]


def test_a_pair_whose_order_is_settled_stays_on_the_machine():
    shop = three_tasks(on_a_machine=False)
    shop.require(shop.before(0, 2), *(f"or({shop.before(i, 1)},{shop.before(1, i)})" for i in (0, 2)))
    assert lengths_on_machines(lift(shop.model()).model) == [[2, 3, 4]]


def test_flags_that_imply_a_length_are_members_on_machines():
    shop, hours = three_tasks(on_a_machine=False), [(3, 5), (4, 6), (2, 7)]
    for i, own in enumerate(hours):
        shop.lengths[i] = shop.var(f"d{i}", range(own[0], own[1] + 1))
        shop.total([shop.var(f"on{i}{m}", [0, 1]) for m in range(2)], [1, 1], "eq", 1)
        shop.require(*(f"imp(on{i}{m},eq(d{i},{own[m]}))" for m in range(2)))
    for m in range(2):
        shop.cumulative([f"on{i}{m}" for i in shop.tasks], 1, [own[m] for own in hours])
    model = lift(shop.model()).model
    assert [type(rule) for rule in model.constraints] == [Alternative] * 3 + [Disjunctive] * 2
    assert lengths_on_machines(model) == [[3, 4, 2], [5, 6, 7]]
    assert term_text(*model.objective.terms) == "max(t0.end,t3.end,t6.end)"


def test_modes_that_are_numbered_through_and_their_budget():
    shop = Shop(0, count=14, last_start=80)
    used = terms(*(shop.var(f"used{k}", [0, 1]) for k in range(28)))
    for i in shop.tasks:
        mode, shop.lengths[i] = shop.var(f"m{i}", [2 * i, 2 * i + 1]), shop.var(f"d{i}", [2, 5])
        look_ups = (used, 1), ((2, 5) * 14, f"d{i}"), ((3, 1) * 14, shop.var(f"h{i}", [1, 3]))
        shop.constraints += [c.Element(cells, mode, c.Condition("eq", value)) for cells, value in look_ups]
        shop.total(used[2 * i : 2 * i + 2], [1, 1], "eq", 1)
    shop.cumulative([f"h{i}" for i in shop.tasks], 4)
    shop.total(["h0", "h1"], [1, 2], "le", 7)
    model = lift(shop.model()).model
    (limit,), (budget,) = model.rules(LevelLimit), model.rules(c.Intension)
    loads = [(model.intervals[piece.interval].size, piece.height) for piece in limit.profile.pieces]
    assert loads == [((2, 2), 3), ((5, 5), 1)] * 14
    assert term_text(budget.predicate) == "le(add(mul(t1.present,2),mul(t4.present,4)),4)"
    assert (len(model.constraints), model.variables) == (16, {})


def test_many_independent_flags_are_optional_intervals():
    shop = three_tasks(on_a_machine=False)
    flags = [shop.var(f"w{k}", [0, 1]) for k in range(20)]
    shop.total(flags, [1] * 20, "ge", 7)
    for flag in flags:
        shop.cumulative([flag, 1, 0], 1)
    model = lift(shop.model()).model
    assert model.rules(Synchronize) == [Synchronize(0, tuple(range(3, 23)))]
    assert (lengths_on_machines(model), model.variables) == ([[2, 3]] * 20, {})


def test_a_circuit_of_successors_is_a_machine_with_direct_transitions():
    shop, setups = three_tasks(), [[0, 1, 30], [7, 0, 2], [8, 9, 0]]
    following = [shop.var(f"n{i}", set(range(4)) - {i}) for i in shop.tasks]
    shop.constraints.append(c.Circuit((*following, shop.var("first", range(3)))))
    for i, row in enumerate(setups):
        for name, cells in ((f"gap{i}", [*row, 0]), (f"then{i}", [*shop.starts, 60])):
            value = c.Condition("eq", shop.var(name, range(61)))
            shop.constraints.append(c.Element(terms(*cells), f"n{i}", value))
        shop.require(f"le({shop.end(i, f'gap{i}')},then{i})")
    lifted = lift(shop.model())
    (rule,) = lifted.model.constraints
    assert rule.direct and rule.transitions == tuple(map(tuple, setups))
    stated = lifted.stated(lifted.lifted({"s0": 10, "s1": 0, "s2": 42}))
    assert [stated[name] for name in ("first", "n1", "n0", "n2", "gap0", "then0")] == [1, 0, 2, 3, 30, 42]


def test_a_raw_constraint_on_intervals_keeps_its_sides_and_its_line():
    intervals = Interval(0, "a", size=(2, 2)), Interval(1, "b", size=(1, 4))
    raw = c.Intension(*terms("le(t1.start,add(t0.end,3))"), source=c.Source(line=7), file="shop.py")
    model = Model(intervals=intervals, constraints=(raw,), horizon=Horizon("proved", 9))
    lifted = lift(model).model
    assert lifted == replace(model, constraints=(TimeLag(1, 0, "start", "end", -3),))
    assert (lifted.constraints[0].file, lifted.constraints[0].source.line) == ("shop.py", 7)


@pytest.mark.parametrize("formula", ["eq(mod(s2,2),1)", "or(1,div(s0,s1))", "le(add(s0,s1),s2)"])
def test_what_is_not_understood_stays(formula):
    assert left_over(lift(three_tasks(formula).model()).model) == [c.Intension(*terms(formula))]


def test_a_start_too_wide_for_an_interval_keeps_its_machine():
    shop = three_tasks()
    shop.variables["s0"] = Domain.between(0, 2**40)
    model = shop.model()
    assert lift(model).model is model


def test_a_long_chain_of_equations_is_lifted_without_growing():
    shop = three_tasks("eq(x0,add(s0,s1))")
    shop.variables |= {f"x{k}": Domain.between(0, 2**20) for k in range(2000)}
    shop.require(*(f"eq(x{k + 1},max(x{k},sub(x{k},1)))" for k in range(1999)))
    lifted = lift(shop.model(["x1999"]))
    values = {"s0": 0, "s1": 2, "s2": 5} | {f"x{k}": 2 for k in range(2000)}
    assert lengths_on_machines(lifted.model) == [[2, 3, 4]]
    assert find_violation(lifted.model, lifted.lifted(values)) is None
    assert lifted.stated(lifted.lifted(values)) == values


def test_a_hint_may_lack_values():
    assert lift(three_tasks().model()).lifted({"s1": 4}) == {"t1.start": 4, "t1.end": 7}


@pytest.mark.parametrize("form", FORMS)
def test_a_lifted_model_can_be_stored(tmp_path, form):
    model = lift(form(Shop(1))).model
    save_model(model, tmp_path / "model.json")
    assert load_model(tmp_path / "model.json") == model


def test_a_model_without_tasks_is_returned_as_it_is():
    model = three_tasks("ne(s0,add(s1,1))", "le(s0,s2)", on_a_machine=False).model()
    assert lift(model).model is model


def test_lifting_loads_neither_numpy_nor_a_checker():
    script = (
        "import sys, sched_model.lifting; print([m for m in sys.modules if 'numpy' in m or 'checker' in m])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
