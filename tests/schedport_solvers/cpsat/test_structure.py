"""What CP-SAT gets of the structure that lifting finds in plain constraints."""

from itertools import combinations

import pytest

from schedport_solvers.cpsat.affine import TRUE, constant
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.limits import MAX_DEPTH
from schedport_xcsp.terms import op, parse_term
from tests.schedport_solvers.cpsat import generators

LENGTHS = {"a": 2, "b": 3, "c": 4, "d": 5}
STARTS = dict.fromkeys(LENGTHS, Domain.between(0, 50))
MAKESPAN = Objective(True, "maximum", tuple(op("add", *task) for task in LENGTHS.items()), (1,) * 4)


def disjunctions(setup):
    return tuple(
        c.Intension(parse_term(f"or(le(add({x},{p + setup(x, y)}),{y}),le(add({y},{q + setup(y, x)}),{x}))"))
        for (x, p), (y, q) in combinations(LENGTHS.items(), 2)
    )


def guarded(translation):
    return sum("enforcement_literal" in text for text in translation.model.constraints)


def test_disjunctions_become_one_machine_and_bound_the_makespan():
    translation = Translation(Instance(STARTS, disjunctions(lambda x, y: 0), MAKESPAN))
    assert [[task.length.constant for task in tasks] for tasks in translation.timeline.machines] == [
        [2, 3, 4, 5]
    ]
    assert guarded(translation) == 0
    assert translation.floor == 14


def test_only_the_pairs_with_a_setup_keep_their_disjunction():
    translation = Translation(Instance(STARTS, disjunctions(lambda x, y: 7 * (x + y == "ab")), MAKESPAN))
    assert len(translation.timeline.machines) == 1
    assert guarded(translation) == 2


def test_unit_cumulatives_of_presences_become_machines_with_a_load():
    timeline = Translation(generators.shop(0, flexible=True)).timeline
    assert (len(timeline.machines), timeline.cumulatives) == (3, [])
    assert any(task.present != TRUE for tasks in timeline.machines for task in tasks)
    assert len(timeline.pools) == 1


def test_boxes_one_unit_high_become_machines():
    rows = {f"{name}_on": Domain.between(1, 2) for name in LENGTHS}
    boxes = c.NoOverlapBoxes(tuple(zip(STARTS, rows, strict=True)), tuple((p, 1) for p in LENGTHS.values()))
    timeline = Translation(Instance(STARTS | rows, (boxes,), MAKESPAN)).timeline
    assert [len(tasks) for tasks in timeline.machines] == [4, 4]
    assert len(timeline.pools) == 1


@pytest.mark.parametrize("machines", [(0, 1), (1, 2), (1, 3, 4)])
def test_a_machine_variable_fixes_the_length_on_each_machine(machines):
    domains, constraints = dict(STARTS), []
    for name, least in LENGTHS.items():
        rows = tuple((machine, least + machine) for machine in machines)
        domains |= {f"{name}_on": Domain.of(machines), f"{name}_for": Domain.of(row[1] for row in rows)}
        constraints.append(c.Extension((f"{name}_on", f"{name}_for"), rows))
    corners, sizes = zip(*(((x, f"{x}_on"), (f"{x}_for", 1)) for x in LENGTHS), strict=True)
    goal = Objective(True, "maximum", tuple(op("add", x, f"{x}_for") for x in LENGTHS), (1,) * 4)
    timeline = Translation(Instance(domains, (*constraints, c.NoOverlapBoxes(corners, sizes)), goal)).timeline
    lengths = [[task.length for task in tasks] for tasks in timeline.machines]
    assert lengths == [[constant(least + machine) for least in LENGTHS.values()] for machine in machines]
    assert len(timeline.pools) == 1


def test_the_modes_of_an_activity_weigh_as_one_mandatory_task():
    flags = dict.fromkeys("pq", Domain.between(0, 1))
    constraints = (
        c.Sum(("p", "q"), (1, 1), c.Condition("eq", 1)),
        c.Cumulative(("a", "a", "b"), (2, 4, 3), (op("mul", "p", 3), "q", 2), c.Condition("le", 4)),
    )
    translation = Translation(Instance(STARTS | flags, constraints))
    ((demands, _),), bounds = translation.timeline.cumulatives, translation.model.bounds
    shapes = sorted((task.present, bounds(task.length), bounds(height)) for task, height in demands)
    assert shapes == [(TRUE, (2, 4), (1, 3)), (TRUE, (3, 3), (2, 2))]


@pytest.mark.parametrize(
    "text",
    ["eq(mul(x,x),y)", "le(pow(x,y),5)", f"le(add(x,{2**70}),y)", f"le(mul(x,{2**30}),y)", "eq(pow(2,x),y)"],
)
def test_overflow_is_refused(text):
    domains = dict.fromkeys("xy", Domain.between(0, 2**40))
    with pytest.raises(Unsupported, match="overflow"):
        Engine(Translation(Instance(domains, (c.Intension(parse_term(text)),))))


def test_the_deepest_expression_that_the_reader_takes():
    depth = MAX_DEPTH // 2 - 1
    term = parse_term("eq(y," + "max(1,sub(" * depth + "x" + ",1))" * depth + ")")
    engine = Engine(Translation(Instance(dict.fromkeys("xy", Domain.between(0, 500)), (c.Intension(term),))))
    assert engine.extend({"x": 300, "y": 300 - depth}, 600) is not None
    assert engine.extend({"x": 300, "y": 300}, 600) is None


def test_the_domains_of_replaced_variables_still_bound_the_cost():
    waits = dict.fromkeys(["w", "v"], Domain.between(0, 50))
    defined = [c.Intension(parse_term(text)) for text in ("eq(w,sub(b,a))", "eq(v,sub(d,c))")]
    machine = c.NoOverlap(tuple(LENGTHS), tuple(LENGTHS.values()))
    goal = Objective(True, "sum", ("w", "v"), (1, 1))
    assert 0 <= Translation(Instance(STARTS | waits, (machine, *defined), goal)).floor <= 6
