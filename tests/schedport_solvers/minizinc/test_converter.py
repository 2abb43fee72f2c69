import os
import random
import subprocess
from itertools import product

import pytest

from schedport_solvers.minizinc.converter import NARROW_LIMIT, model_text
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.constraints import Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.solution_files import read_answer
from schedport_xcsp.terms import ARITIES, op, substitute
from schedport_xcsp.traversal import map_terms
from tests.schedport_xcsp.forms import BEYOND, OFFICIAL, document, form


def answers(minizinc, folder, instance, **options):
    """Return all solutions, or all improving ones, of the converted model."""
    (folder / "model.mzn").write_text(model_text(instance, NARROW_LIMIT, **options), encoding="utf-8")
    done = subprocess.run(
        [minizinc, "-a", "model.mzn"], cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0 and done.stdout.rstrip().endswith(("=" * 10, "UNSATISFIABLE=====")), (
        done.stderr
    )
    return [read_answer(line, instance) for line in done.stdout.splitlines() if line.startswith("<")]


def valid_assignments(instance):
    rows = product(*instance.variables.values())
    assignments = [dict(zip(instance.variables, row, strict=True)) for row in rows]
    return [values for values in assignments if find_violation(instance, values) is None]


def assert_same_solutions(minizinc, folder, instance):
    found = {frozenset(answer.values.items()) for answer in answers(minizinc, folder, instance)}
    assert found == {frozenset(values.items()) for values in valid_assignments(instance)}


@pytest.mark.parametrize("case", OFFICIAL + BEYOND, ids=lambda case: case.xml.split()[0].strip("<>"))
def test_a_form_keeps_its_solutions(minizinc, tmp_path, case):
    assert_same_solutions(minizinc, tmp_path, case.instance())


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["a", "b", "c", "a", "b", "c", rng.randint(-2, 3)])
    name = rng.choice(sorted(ARITIES.keys() - {"set"}))
    fewest, most = ARITIES[name]
    args = [random_term(rng, depth - 1) for _ in range(rng.randint(fewest, min(most, 3)))]
    if name in ("in", "notin"):
        args[1] = op("set", args[1], rng.randint(-2, 3))
    return op(name, args[0], random_term(rng, 0)) if name == "pow" else op(name, *args)


def variation(rng):
    """Return a random formula, or a form with narrowed domains, constants and repeated variables."""
    if rng.random() < 0.4:
        variables = {name: Domain.between(rng.randint(-3, 0), rng.randint(0, 3)) for name in "abc"}
        return Instance(variables, (Intension(random_term(rng, 3)),))
    instance = rng.choice(OFFICIAL + BEYOND).instance()
    domains = instance.variables
    narrowed = {name: Domain.of(rng.choices([*domains[name]], k=rng.choice([1, 3, 9]))) for name in domains}
    swaps = {name: rng.choice([*domains, rng.randint(-1, 3)]) for name in domains if rng.random() < 0.3}

    def swapped(term):
        return substitute(term, lambda name: swaps.get(name, name))

    return Instance(narrowed, tuple(map_terms(one, swapped) for one in instance.constraints))


@pytest.mark.parametrize("seed", range(int(os.environ.get("SCHEDPORT_VARIATIONS", "20"))))
def test_a_random_variation_keeps_its_solutions(minizinc, tmp_path, seed):
    assert_same_solutions(minizinc, tmp_path, variation(random.Random(seed)))


ALWAYS_TRUE = """<sum><list/><condition> (eq,0) </condition></sum> <allDifferent/> <allEqual/>
<noOverlap><origins/><lengths/></noOverlap> <ordered><list/><operator> lt </operator></ordered>
<cumulative><origins/><lengths/><heights/><condition> (le,0) </condition></cumulative>
<count><list/><values> 1 </values><condition> (eq,0) </condition></count> <channel/>
<nValues><list/><condition> (eq,0) </condition></nValues> <lex><list/><list/><operator> le </operator></lex>
<binPacking><list/><sizes/><condition> (eq,1) </condition></binPacking>
<extension><list> x[0] x[1] </list><conflicts/></extension> <intension> notin(x[0],set()) </intension>
<extension><list> x[0] </list><conflicts> 99999999999999999999 </conflicts></extension>"""


@pytest.mark.parametrize(
    "constraints",
    [
        ALWAYS_TRUE,
        "<circuit> x[0] </circuit>",
        "<extension><list> x[0] x[1] </list><supports/></extension>",
        "<intension> or(1,eq(div(x[0],0),1)) </intension>",
        "<element><list> x[] </list><index> 7 </index><value> 1 </value></element>",
        form("cumulative", origins="x[]", lengths="1x3", heights="1x3", condition="(ge,1)").xml,
    ],
)
def test_a_constraint_with_a_constant_verdict(minizinc, tmp_path, constraints):
    instance = parse_instance(document(constraints))
    assert len(answers(minizinc, tmp_path, instance)) == (64 if constraints == ALWAYS_TRUE else 0)


@pytest.mark.parametrize("opening", ["sqr(", "dist(1,"])
def test_an_expression_as_deep_as_the_reader_allows(minizinc, tmp_path, opening):
    deep = form("intension", f"eq(b,{opening * 199}a{')' * 199})", a="-1..1")
    assert_same_solutions(minizinc, tmp_path, deep.instance())


def test_awkward_names_notes_holes_and_symbols(minizinc, tmp_path):
    variables = """<var id="constraint"> 0 1 </var><var id="objective" type="symbolic"> p q </var>
    <var id="début"> 1 5 </var><array id="first_fail" size="[2][2]">
    <domain for="first_fail[0][]"> 1 2 </domain><domain for="first_fail[1][1]"> 2 7 </domain></array>"""
    constraints = """<block note="one&#10;constraint false;">
    <allDifferent> first_fail[][] </allDifferent></block>
    <intension> or(eq(objective,q),lt(constraint,sub(début,1))) </intension>"""
    assert_same_solutions(minizinc, tmp_path, parse_instance(document(constraints, variables)))


@pytest.mark.parametrize(
    "goal",
    [
        "<minimize> div(x[0],sub(x[1],2)) </minimize>",
        '<maximize type="sum"><list> x[] </list><coeffs> 2 x[0] -1 </coeffs></maximize>',
        '<minimize type="product"><list> x[0] x[1] </list><coeffs> 2 -1 </coeffs></minimize>',
        '<maximize type="minimum"> x[] </maximize>',
        '<minimize type="maximum"><list> x[] </list><coeffs> 3 2 1 </coeffs></minimize>',
        '<minimize type="nValues"><list> x[] </list><coeffs> 3 2 1 </coeffs></minimize>',
        '<maximize type="lex"> x[] </maximize>',
    ],
)
def test_each_objective_reaches_its_optimum(minizinc, tmp_path, goal):
    instance = parse_instance(document("<allDifferent> x[] </allDifferent>", objective=goal))
    best = min if instance.objective.minimize else max
    last = answers(minizinc, tmp_path, instance)[-1]
    assert last.cost == objective_value(instance.objective, last.values)
    assert last.cost == best(objective_value(instance.objective, v) for v in valid_assignments(instance))


@pytest.mark.parametrize(
    ("sense", "bound", "costs"),
    [
        ("minimize", 0, [0]),
        ("minimize", -(2**70), []),
        ("maximize", 3, [3]),
        ("maximize", 4, []),
        ("maximize", -(2**70), [3]),
    ],
)
def test_a_bound_is_inclusive(minizinc, tmp_path, sense, bound, costs):
    instance = parse_instance(document(objective=f"<{sense}> x[0] </{sense}>"))
    assert [answer.cost for answer in answers(minizinc, tmp_path, instance, bound=bound)][-1:] == costs


@pytest.mark.parametrize(
    "constraint",
    [
        "<intension> gt(mul(x[0],x[1]),5) </intension>",
        "<intension> gt(pow(x[0],2),5) </intension>",
        "<intension> gt(x[0],-3000000000) </intension>",
        form("sum", list="x[]", coeffs="1000x3", condition="(ge,5)").xml,
        form("noOverlap", origins="x[]", lengths="2147000000 1 1").xml,
        form("cumulative", origins="x[]", lengths="1x3", heights="1000000000x3", condition="(le,5)").xml,
    ],
)
def test_a_possible_overflow_is_refused_with_its_line(constraint):
    instance = parse_instance(document(constraint, '<array id="x" size="[3]"> 0..1000000 </array>'))
    with pytest.raises(Unsupported, match=r"at line 4: .* the solver's integers end at 2,147,483,646"):
        model_text(instance, NARROW_LIMIT)
    assert "solve satisfy" in model_text(instance)


def test_the_model_reads_as_one_written_by_hand():
    constraints = f"""<intension note="cut first"> le(add(x[0],2),x[1]) </intension>
    {form("noOverlap", origins="x[]", lengths="2 1 1").xml}
    {form("cumulative", origins="x[]", lengths="2 1 1", heights="1 2 1", condition="(le,2)").xml}
    {form("extension", list="x[0] x[2]", supports="(0,3)(1,0)").xml}"""
    text = model_text(parse_instance(document(constraints)))
    assert "% cut first\nconstraint v_x[0] + 2 <= v_x[1];" in text
    assert "constraint disjunctive([v_x[0], v_x[1], v_x[2]], [2, 1, 1]);" in text
    assert "constraint cumulative([v_x[0], v_x[1], v_x[2]], [2, 1, 1], [1, 2, 1], 2);" in text
    assert "constraint table([v_x[0], v_x[2]], table_1);" in text
