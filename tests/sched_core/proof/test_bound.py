"""The quick bound against brute force. `SCHED_CORE_MODELS=5000` makes the run longer."""

import itertools
import os
import random

import pytest

import sched_core
from sched_model.analysis.bound import objective_bound
from sched_model.model import Model
from schedport_solvers.cpsat.completion import Completer
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.reader import parse_instance
from tests.sched_core.proof import grammar
from tests.sched_core.proof.comparison import Case, expected_solutions, recorded
from tests.schedport_solvers.local import machine_shops, mixes, sequences

MODELS = int(os.environ.get("SCHED_CORE_MODELS", "100"))

GOALS = [
    "makespan([a, b, c])",
    "makespan([a, b, c, d])",
    "makespan([$b, d]) + end_of($a)",
    "2 * makespan([$a, $b]) - $E",
    "end_of($a)",
    "Maximum([end_of($a) + 1, end_of($b) - 1, start_of($c), z])",
    "Sum([3 * presence_of(b), -presence_of(c), 2 * end_of(d), end_of(a)])",
    "end_of(b) + end_of(c, 4) + presence_of(d) * end_of(a)",
]
RULES = [
    "alternative(a, [b, c])",
    "alternative(a, [b, c, d], 2)",
    "alternative(b, [c, d])",
    "span($a, [$b, $c])",
    "synchronize($a, [$b, d])",
    "SeqNoOverlap(SequenceVar([b, d]))",
    "SeqNoOverlap(SequenceVar([c, d]))",
    "SeqNoOverlap(SequenceVar([$a, $b, d]))",
    "pulse($a, 1) + pulse($b, 2) + pulse(d, 1) <= 2",
    "$F <= 2",
    "end_before_start($a, $b, $n)",
    "end_before_start(d, $a)",
    "end_before_start($a, d, z)",
    "end_of($a) + $n <= start_of($b)",
    "z >= end_of($a) - 2",
    "presence_of($a) == presence_of($b)",
]


def mixed_case(pick):
    case = grammar.mixed_case(pick)
    while case.objective is None:
        case = grammar.mixed_case(pick)
    return case


def crowded_case(pick):
    """A model in which the paths and the work decide the optimum."""
    sizes = [1, 2, 1, (1, 2), (0, 1)]
    specs = [
        {"start": (pick([0, 0, 1]), 3), "size": pick(sizes), "optional": pick([False, True])} for _ in "abcd"
    ]
    rules = [pick(RULES) for _ in range(pick([1, 2, 3]))] + pick([[], [pick(grammar.PLAIN_CONSTRAINTS)]])
    case = grammar.case_of(
        specs, [grammar.filled(rule, pick) for rule in rules], grammar.filled(pick(GOALS), pick), pick
    )
    case.maximize = pick([False, False, False, True])
    return case


def assert_valid_and_often_exact(pairs):
    """Each pair is the bound and the optimum, both as costs, with a description of the model."""
    exact = 0
    for bound, optimum, description in pairs:
        assert bound <= optimum, description
        exact += bound == optimum
    assert exact > MODELS / 8


@pytest.mark.parametrize("generate", [mixed_case, crowded_case])
def test_no_schedule_beats_the_bound(generate):
    def pairs():
        for seed in range(MODELS):
            case = generate(random.Random(seed).choice)
            try:
                model = recorded(case)
            except sched_core.ModelError:
                continue
            sign, bound = -1 if case.maximize else 1, objective_bound(model)
            if costs := [sign * objective for _, _, objective in expected_solutions(case)]:
                yield sign * bound, min(costs), case

    assert_valid_and_often_exact(pairs())


def larger_model(seed):
    dice = random.Random(seed)
    if seed % 4 == 0:
        return machine_shops.machine_shop(
            seed, dice.choice(machine_shops.FLOWS), dice.choice(machine_shops.COSTS), jobs=3
        )
    if seed % 4 == 1:
        return sequences.route_model(seed, dice.sample(sequences.ROUTE_CONSTRUCTS, 2), tasks=4)
    return mixes.mixed_model(seed, mixes.some_constructs(seed), jobs=3)


def test_cp_sat_beats_the_bound_of_no_larger_model():
    def pairs():
        for seed in range(MODELS):
            model = larger_model(seed)
            if model.objective and (found := Completer(model).complete({}, {}, 20)):
                sign = 1 if model.objective.minimize else -1
                yield sign * objective_bound(model), sign * found[1], seed

    assert_valid_and_often_exact(pairs())


def plain_text(dice):
    def numbers(*choices):
        return " ".join(str(dice.choice(choices)) for _ in "abc")

    def constraint():
        x, y = dice.sample("abcm", 2)
        operator, gap = dice.choice(["le", "le", "lt", "ge", "gt", "eq", "ne"]), dice.randint(-1, 2)
        tasks = f"<origins> a b c </origins> <lengths> {numbers(0, 1, 2, 2, -1)} </lengths>"
        return dice.choice(
            [
                f"<intension> {operator}(add({x},{gap}),{y}) </intension>",
                f"<intension> {operator}(max(add(a,2),add(b,{gap}),sub(c,a)),m) </intension>",
                f"<noOverlap> {tasks} </noOverlap>",
                f"<cumulative> {tasks} <heights> {numbers(1, 2, 2, 0, -1)} </heights>"
                f"<condition> ({dice.choice(['le', 'lt', 'ge'])},{dice.choice('23m')}) </condition>"
                "</cumulative>",
                f"<maximum> <list> a b c </list> <condition> ({operator},m) </condition> </maximum>",
                f"<sum> <list> a b c </list> <coeffs> {numbers(1, -1, 0, 2)} </coeffs>"
                f"<condition> ({operator},m) </condition> </sum>",
            ]
        )

    sense, kind = (
        dice.choice(["minimize"] * 3 + ["maximize"]),
        dice.choice(["sum", "minimum", "product", "nValues"]),
    )
    goal = dice.choice(
        [
            f"<{sense}> m </{sense}>",
            f"<{sense}> max(add(a,2),add(b,1),add(c,2)) </{sense}>",
            f'<{sense} type="maximum"> a b c </{sense}>',
            f'<{sense} type="{kind}"> <list> a b m </list> <coeffs> {numbers(1, 2, -1)} </coeffs> </{sense}>',
        ]
    )
    variables = "".join(f'<var id="{name}"> {dice.randint(-1, 1)}..3 </var>' for name in "abcm")
    return f"""<instance format="XCSP3" type="COP"> <variables> {variables} </variables>
        <constraints> {constraint()} {constraint()} </constraints>
        <objectives> {goal} </objectives> </instance>"""


def test_no_solution_of_a_plain_model_beats_the_bound():
    def pairs():
        for seed in range(MODELS):
            text = plain_text(random.Random(seed))
            instance = parse_instance(text)
            sign = 1 if instance.objective.minimize else -1
            tuples = itertools.product(*instance.variables.values())
            assignments = (dict(zip(instance.variables, each, strict=True)) for each in tuples)
            solutions = [values for values in assignments if find_violation(instance, values) is None]
            if costs := [sign * objective_value(instance.objective, values) for values in solutions]:
                yield sign * objective_bound(Model.of(instance)), min(costs), text

    assert_valid_and_often_exact(pairs())


FIXED = {name: {"size": size} for name, size in zip("abcd", (3, 4, 5, 6), strict=True)}
CHOICES = {
    **{name: {} for name in "abc"},
    **{f"{name}{machine}": {"size": 4 + machine, "optional": True} for name in "abc" for machine in (0, 1)},
}
ALTERNATIVES = [f"alternative({name}, [{name}0, {name}1])" for name in "abc"]
MACHINES = [f"SeqNoOverlap(SequenceVar([a{machine}, b{machine}, c{machine}]))" for machine in (0, 1)]
A_BEFORE_B_AND_C = ["end_before_start(a, b)", "end_before_start(a, c)"]


@pytest.mark.parametrize(
    ("intervals", "constraints", "objective", "bound"),
    [
        (FIXED, ["end_before_start(a, b, 2)", "end_of(b) <= start_of(c)"], "makespan([c, d])", 14),
        (FIXED, [*A_BEFORE_B_AND_C, "SeqNoOverlap(SequenceVar([b, c]))"], "makespan([b, c])", 12),
        (
            FIXED,
            ["SeqNoOverlap(SequenceVar([a, b]))", "end_before_start(a, d)", "end_before_start(b, d)"],
            "end_of(d)",
            13,
        ),
        (FIXED, ["pulse(a, 2) + pulse(b, 2) + pulse(c, 3) <= 3"], "makespan([a, b, c])", 10),
        (FIXED, A_BEFORE_B_AND_C, "2 * Maximum([end_of(b) - 5, 0]) + Maximum([end_of(c) - 9, 0])", 4),
        (CHOICES, [*ALTERNATIVES, *MACHINES], "makespan([a, b, c])", 6),
        (CHOICES, [*ALTERNATIVES, *MACHINES], "makespan([a0, a1, b0, b1, c0, c1])", 6),
        (CHOICES, ALTERNATIVES, "7 * presence_of(a0) + 9 * presence_of(a1) + end_of(b0) + end_of(b1)", 11),
    ],
    ids=["path", "heads", "tails", "energy", "tardiness", "pool", "ends of members", "costs of members"],
)
def test_each_kind_of_reasoning_counts(intervals, constraints, objective, bound):
    assert objective_bound(recorded(Case(intervals, constraints, objective))) == bound
