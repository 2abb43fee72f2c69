"""What the outline makes of each way to state something."""

import pytest
from pycsp3 import Sum, maximize, minimize, satisfy

import sched_core as s
from schedport_solvers.local.engines import engine_for
from schedport_solvers.local.engines.general.search import GeneralEngine
from schedport_solvers.local.outline.features import Feature, features_of
from schedport_solvers.local.outline.parts import END, START, Lag, Load, Point, Solution
from schedport_solvers.local.outline.pricing import cost_of
from schedport_solvers.local.outline.reading.curves import pieces_of, time_costs
from schedport_xcsp.checker import evaluate
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import parse_term
from tests.sched_core.proof.comparison import recorded_model
from tests.schedport_solvers.local import random_models as models
from tests.schedport_solvers.local.mixes import mixed_model
from tests.schedport_solvers.local.support import checked_cost, first_solution, search, translated


@pytest.fixture(autouse=True)
def new_model():
    s.clear()


def intervals(names, **options):
    return [s.IntervalVar(name, **options) for name in names]


def outline():
    return translated(recorded_model()).outline


@pytest.mark.parametrize(
    ("construct", "added"),
    [
        ("no_wait", "EXACT_LAGS LAG_CYCLES"),
        ("maximal_delays", "LAG_CYCLES"),
        ("windows", "DEADLINES"),
        ("breaks", "CLOSED_STARTS"),
        ("shared_order", "SHARED_ORDERS"),
        ("adjacency", "ADJACENCIES"),
        ("setup_crew", "NEIGHBOUR_LINKS OPEN_LENGTHS RESOURCES"),
        ("stock", "STOCKS"),
        ("states", "STATES BATCHES STATE_GAPS"),
        ("setup_costs", "SUCCESSION_COSTS"),
        ("due_dates", "TARDINESS"),
        ("earliness", "EARLINESS TARDINESS"),
        ("late_jobs", "LATE_COUNTS"),
        ("optional", "OPTIONAL TIES MODE_COSTS"),
        ("calendar", "CALENDARS"),
        ("direct_setups", "SETUPS"),
    ],
)
def test_a_construct_shows_as_its_features(construct, added):
    features = features_of(translated(mixed_model(0, [construct], jobs=8)).outline)
    assert {feature.name for feature in features} == {"MACHINES", "PEAKS", *added.split()}


def test_nested_alternatives_and_a_cardinality_are_one_task():
    main, (inside, outside) = s.IntervalVar("main", optional=True), intervals("io", optional=True)
    satisfy(s.alternative(main, [inside, outside]), s.alternative(inside, intervals("abc", optional=True), 2))
    (modes,) = outline().tasks
    assert [mode.intervals for mode in modes] == [(0, 1, 3, 4), (0, 1, 3, 5), (0, 1, 4, 5), (0, 2), ()]


def test_a_huge_choice_is_sampled_and_still_gets_a_schedule():
    workers = intervals([f"w{i}" for i in range(40)], size=2, optional=True)
    satisfy(s.alternative(s.IntervalVar("main"), workers, 12))
    translation = translated(recorded_model())
    assert translation.outline.is_restricted and len(translation.outline.tasks[0]) <= 4096
    assert checked_cost(translation, first_solution(translation.outline)) == 0


def test_a_comparison_of_times_is_a_lag_also_under_a_presence():
    a, b = s.IntervalVar("a", size=2), s.IntervalVar("b", size=2, optional=True)
    satisfy(s.if_present_then(b, s.start_of(b) <= s.end_of(a) + 3))
    read = outline()
    assert (read.lags, read.remainder) == ([Lag(Point(1, START, (0,)), Point(0, END, (0,)), -3)], [])


def test_machines_with_one_order_are_one_group_and_share_their_matrix():
    rows = [intervals([f"t{m}_{j}" for j in range(2)], size=1) for m in range(3)]
    machines, setups = [s.SequenceVar(row) for row in rows], [[0, 1], [2, 0]]
    satisfy([s.SeqNoOverlap(machine, setups) for machine in machines])
    satisfy([s.same_sequence(machines[m], machines[m + 1], rows[m], rows[m + 1]) for m in range(2)])
    read = outline()
    assert [order.machines for order in read.shared_orders] == [(0, 1, 2)]
    assert read.matrices == [((0, 1), (2, 0))]


@pytest.mark.parametrize(("capacity", "machines", "levels"), [(3, 1, 0), (4, 0, 1), (6, 0, 0)])
def test_a_resource_is_a_machine_or_nothing_at_its_extremes(capacity, machines, levels):
    satisfy(sum(s.pulse(task, 2) for task in intervals("abc", size=2)) <= capacity)
    read = outline()
    assert (len(read.machines), len(read.levels)) == (machines, levels)
    assert read.tasks[0][0].loads == (Load(0, 2, 0),) * levels


def test_members_of_one_type_may_pay_differently_for_their_neighbours():
    a, b, c = tasks = intervals("abc", size=1)
    line, price = s.SequenceVar(tasks, types=[0, 0, 1]), s.ElementMatrix([[1, 10], [100, 0]], last_value=7)
    satisfy(s.SeqNoOverlap(line, [[0, 1], [2, 0]], is_direct=True))
    minimize(
        price[0, s.next_arg(line, a)] + 2 * price[0, s.next_arg(line, b)] + price[1, s.next_arg(line, c)]
    )
    translation = translated(recorded_model())
    assert translation.outline.prices_exactly
    assert checked_cost(translation, Solution([0, 1, 3], [1, 2, 4], [0] * 3)) == 1 + 20 + 7
    assert checked_cost(translation, Solution([3, 4, 0], [4, 5, 1], [0] * 3)) == 100 + 1 + 14


@pytest.mark.parametrize(
    ("text", "hinges"),
    [
        ("mul(3,max(0,sub(t,5)))", [(5, 0, 3, 0)]),
        ("max(mul(2,sub(9,t)),sub(t,9))", [(9, 0, 1, 0), (9, 2, 0, 0)]),
        ("mul(4,gt(t,6))", [(6, 0, 0, 4)]),
        ("if(le(t,3),0,add(t,10))", None),
        ("min(dist(mul(2,t),7),5)", None),
        ("mul(in(t,set(2,3,8)),t)", None),
    ],
)
def test_a_function_of_time_is_a_sum_of_hinges(text, hinges):
    term = parse_term(text)
    constant, costs = time_costs(pieces_of(term, "t"), Point(0, END, (0,)))
    for time in range(30):
        assert constant + sum(cost.at(time) for cost in costs) == evaluate(term, {"t": time})
    assert hinges is None or [cost[1:] for cost in costs] == hinges


def test_work_that_cannot_be_done_is_left_out_and_a_profit_is_a_cost_of_absence():
    jobs = intervals("abc", size=4, end=(0, 9), optional=True)
    satisfy(s.SeqNoOverlap(jobs))
    maximize(Sum(profit * s.presence_of(job) for profit, job in zip([5, 6, 7], jobs, strict=True)))
    translation = translated(recorded_model())
    assert [[mode.cost for mode in task] for task in translation.outline.tasks] == [[0, 5], [0, 6], [0, 7]]
    assert cost_of(translation.outline, Solution([0] * 3, [0] * 3, [1] * 3)) == 0
    assert min(search(translation, 60, enough=-13)) == -13


def test_a_solution_of_the_model_reads_back_as_the_same_schedule():
    translation = translated(mixed_model(1, ["modes", "instants", "calendar", "direct_setups"]))
    solution = first_solution(translation.outline)
    answer = translation.answer(solution)
    back, objective = translation.read(translation.stated_values(answer))
    assert (back[:3], objective) == (solution[:3], answer.objective)


def three_on_a_machine():
    draft = models.Draft(0, count=3)
    draft.lengths = [2, 3, 4]
    draft.no_overlap(draft.tasks)
    return draft


def test_a_possible_division_by_zero_is_evaluated():
    draft = three_on_a_machine()
    draft.require("or(1,div(s0,s1))")
    translation = translated(draft.finish())
    assert checked_cost(translation, Solution([3, 0, 5], [5, 3, 9], [0] * 3)) is None
    assert checked_cost(translation, Solution([0, 2, 5], [2, 5, 9], [0] * 3)) == 9


def test_a_start_with_a_very_wide_domain_is_searched_among_its_early_values():
    draft = three_on_a_machine()
    draft.variables["s0"] = Domain.between(0, 2**40)
    translation = translated(draft.finish())
    assert checked_cost(translation, first_solution(translation.outline)) == 9


def test_times_too_large_for_32_bits_go_to_an_engine_that_holds_them():
    tasks = intervals("ab", size=2**28)
    satisfy(s.SeqNoOverlap(tasks))
    minimize(s.makespan(tasks))
    translation = translated(recorded_model())
    assert features_of(translation.outline) <= {Feature.MACHINES, Feature.PEAKS, Feature.DEADLINES}
    assert engine_for(translation.outline) is GeneralEngine
    assert min(search(translation, 60, enough=2**29)) == 2**29
