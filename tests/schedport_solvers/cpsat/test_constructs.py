"""The encodings that only larger models get, and the program on a typed model.

`tests/sched_core/proof` compares each construct with its definition. Its models have too few intervals for
shared circuits, cumulatives by type, or a refusal.
"""

import os
from itertools import product
from random import Random

import pytest

from sched_model import checker
from sched_model.building import add, le, mul
from sched_model.constructs.base import FORBIDDEN
from sched_model.constructs.grouping import Alternative
from sched_model.constructs.intervals import Intensity, Interval
from sched_model.constructs.sequences import Disjunctive, Neighbour, SameOrder, Sequence
from sched_model.constructs.states import StateRange, StateTimeline
from sched_model.constructs.timing import Forbidden, TimeLag
from sched_model.constructs.values import Lookup
from sched_model.model import Model
from sched_model.solutions import read_values
from sched_model.storage import save_model
from schedport_solvers.cpsat.command import main
from schedport_solvers.cpsat.completion import Completer
from schedport_solvers.cpsat.constructs import base, setups
from schedport_solvers.cpsat.constructs.successions import circuits
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.opening import dispatched_schedule
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.constraints import Intension
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.solutions import solution_text
from schedport_xcsp.terms import op, parse_term
from tests.sched_core.proof.native import native_solutions

ROUNDS = int(os.environ.get("CPSAT_ROUNDS", "1"))


def task(number, size, horizon, earliest=0, **more):
    return Interval(number, f"t{number}", (earliest, horizon), (0, horizon), (size, size), **more)


def least(term):
    return Objective(True, "sum", (term,), (1,))


def seen(model, values):
    schedule = checker.read_schedule(model, values)
    places = zip(schedule.present, schedule.starts, schedule.ends, strict=True)
    return tuple(place[1:] if place[0] else None for place in places), checker.objective_value(model, values)


def natively(model):
    return {seen(model, values) for values in native_solutions(model)}


def by_brute_force(model):
    """Try each start of each interval that is no member, and each member that could go with it."""
    members = {rule.main: rule.members for rule in model.rules(Alternative)}
    choices = []
    for x in model.intervals:
        if not any(x.number in own for own in members.values()):
            ways = [{}] if x.optional else []
            for way, start in product(members.get(x.number, [x.number]), range(x.start[1] + 1)):
                place = {"present": 1, "start": start, "end": start + model.intervals[way].size[0]}
                ways.append({f"t{y}.{name}": place[name] for y in (x.number, way) for name in place})
            choices.append(ways)
    candidates = ({name: part[name] for part in parts for name in part} for parts in product(*choices))
    return {seen(model, values) for values in candidates if checker.find_violation(model, values) is None}


def fleet(seed, stops=3, vehicles=2, horizon=5, plain=False):
    """Vehicles that share stops, with a price on each leg. Unless `plain`, the details vary with the seed."""
    random = Random(seed)
    entries = [0, 1] if plain else [0, 0, 1, 2, FORBIDDEN]
    gaps = tuple(tuple(random.choice(entries) for _ in range(stops + 1)) for _ in range(stops))
    gaps += ((0,) * (stops + 1),)
    prices = [[random.randint(0, 9) for _ in range(stops + 3)] for _ in range(stops + 1)]
    intervals = [
        Interval(i, f"stop{i}", (random.randint(0, 1), horizon), (0, horizon), optional=not plain and i == 0)
        for i in range(stops)
    ]
    sequences, definitions, has_depots = [], {}, seed % 2
    for vehicle in range(vehicles):
        first = len(intervals)
        intervals += [task(first + i, random.randint(1, 2), horizon, optional=True) for i in range(stops)]
        intervals += [Interval(first + stops, "leave", (0, 0), size=(0, 0))] * has_depots
        members = tuple(range(first, len(intervals)))
        sequences.append(route := Sequence(vehicle, f"route{vehicle}", members, tuple(range(len(members)))))
        for i in range(len(members)):
            surcharge = vehicle * (seed % 3 == 2)  # then the vehicles do not agree on the price of a leg
            following = f"@{len(definitions)}"
            definitions[following] = Neighbour(route, i, seed % 4 < 2, "type", stops + 1, stops + 2)
            definitions[f"@{len(definitions)}"] = Lookup(following, tuple(p + surcharge for p in prices[i]))
    rules = [Disjunctive(route, gaps, direct=seed % 5 > 0) for route in sequences]
    rules += [Alternative(i, tuple(route.intervals[i] for route in sequences)) for i in range(stops)]
    legs = [name for name, definition in definitions.items() if isinstance(definition, Lookup)]
    return Model({}, tuple(intervals), tuple(sequences), (), definitions, tuple(rules), least(add(*legs)))


@pytest.mark.parametrize("seed", range(12 * ROUNDS))
def test_vehicles_share_one_circuit_and_lose_no_solution(seed):
    model = fleet(seed)
    assert [len(circuit.orders) for circuit in circuits(Translation(model).context)] == [2]
    expected = by_brute_force(model)
    assert expected and natively(model) == expected


def line(seed, count, horizon):
    """One machine with setups between two types."""
    random = Random(seed)
    gaps = ((random.randint(0, 1), random.choice([0, 2, 3, FORBIDDEN])), (random.randint(1, 2), 0))
    intervals = [task(i, 1, horizon, random.randint(0, 2), optional=i % 3 == 0) for i in range(count)]
    sequence = Sequence(0, "line", tuple(range(count)), tuple(i % 2 for i in range(count)))
    return Model({}, tuple(intervals), (sequence,), constraints=(Disjunctive(sequence, gaps),))


@pytest.mark.parametrize("seed", range(6 * ROUNDS))
def test_setups_by_types_have_the_solutions_of_setups_by_pairs(seed, monkeypatch):
    model = line(seed, count=6, horizon=7)
    by_pairs, text = natively(model), Translation(model).model.text()
    monkeypatch.setattr(setups, "_FEW_PAIRS", 0)
    assert Translation(model).model.text() != text
    assert by_pairs and natively(model) == by_pairs


def test_many_members_of_few_types_take_no_literal_for_each_pair():
    model = line(1, count=600, horizon=9000)
    assert len(Translation(model).model.constraints) < 5 * 600


def test_a_constant_transition_is_folded_into_the_lengths():
    sequence = Sequence(0, "room", tuple(range(50)), (0,) * 50)
    intervals = tuple(task(i, 30, 5000) for i in range(50))
    ends = op("max", *(f"t{i}.end" for i in range(50)))
    rule = Disjunctive(sequence, ((20,),))
    translation = Translation(Model({}, intervals, (sequence,), (), {}, (rule,), least(ends)))
    assert "enforcement_literal" not in translation.model.text()
    assert translation.floor == 50 * 30 + 49 * 20


@pytest.mark.parametrize("seed", range(10 * ROUNDS))
def test_a_calendar_gives_each_start_its_end(seed):
    random = Random(seed)
    times = sorted(random.sample(range(-2, 28), 9))
    rates = [2, 0] * 5 if seed % 2 else [random.choice([0, 1, 3]) for _ in times]
    size = random.randint(1, 6)
    pace = Intensity(tuple(zip(times, rates, strict=False)), granularity=random.randint(1, 3))
    closed = Forbidden(0, "start", ((times[1], times[2]),))
    model = Model(intervals=(task(0, size, 40, intensity=pace, optional=True),), constraints=(closed,))
    places = [{"t0.present": 1, "t0.start": s, "t0.end": e} for s, e in product(range(41), repeat=2)]
    expected = {seen(model, values) for values in [{}, *places] if not checker.find_violation(model, values)}
    assert natively(model) == expected


def flow_shop(lengths):
    jobs, machines = len(lengths), len(lengths[0])
    intervals = [task(j * machines + m, lengths[j][m], 999) for j in range(jobs) for m in range(machines)]
    rows = [
        Sequence(m, f"m{m}", tuple(range(m, len(intervals), machines)), (0,) * jobs) for m in range(machines)
    ]
    rules = [TimeLag(x - 1, x) for x in range(len(intervals)) if x % machines]
    rules += [Disjunctive(row) for row in rows]
    rules += [SameOrder(rows[m - 1], rows[m], tuple(enumerate(range(jobs)))) for m in range(1, machines)]
    ends = op("max", *(f"t{x}.end" for x in rows[-1].intervals))
    return Model({}, tuple(intervals), tuple(rows), (), {}, tuple(rules), least(ends))


def test_a_shared_order_has_one_literal_for_each_pair_of_jobs():
    domains = Translation(flow_shop([[2, 3, 4, 5]] * 6)).model.domains
    assert domains.count(((0, 1),)) == 6 * 5 // 2


def dispatched(model):
    engine = Engine(Translation(model))
    values = engine.translation.decode(dispatched_schedule(engine, 600))
    assert checker.find_violation(model, values) is None
    return values


def test_the_first_schedule_of_a_flow_shop_inserts_each_job_at_its_best_place():
    model = flow_shop([[9, 1], [5, 5], [1, 9]])
    assert checker.objective_value(model, dispatched(model)) == 16  # in the order given, it takes 28


def test_the_first_tours_give_way_to_a_constraint_that_they_ignore():
    model = fleet(1, stops=9, vehicles=3, horizon=60, plain=True)
    first_route = add(*(f"t{x}.present" for x in model.sequences[0].intervals[:9]))
    assert checker.read_schedule(model, dispatched(model)).value(first_route) > 1
    limited = Model(**vars(model) | {"constraints": (*model.constraints, Intension(le(first_route, 1)))})
    dispatched(limited)


def test_a_model_that_is_too_large_is_refused_by_name():
    oven = StateTimeline(0, "oven", ((0, 1), (1, 0)), states=(0, 1))
    intervals = tuple(task(i, 5, 10**5) for i in range(600))
    rules = tuple(StateRange(oven, i, i % 2, i % 2) for i in range(600))
    with pytest.raises(Unsupported, match="the state function 'oven' would take"):
        Translation(Model(intervals=intervals, timelines=(oven,), constraints=rules))
    route = Sequence(0, "route", tuple(range(600)), (0,) * 600)
    with pytest.raises(Unsupported, match="the sequence 'route' would take"):
        Translation(Model({}, intervals, (route,), (), {}, (Disjunctive(route),), least("q0.next0")))


def test_constraints_that_the_user_spelled_out_are_not_refused(monkeypatch):
    monkeypatch.setattr(base, "MOST_EXTRA_CONSTRAINTS", 0)
    texts = [
        "or(le(add(a,9),b),le(add(b,2),a))",
        "or(le(add(a,2),c),le(add(c,2),a))",
        "or(le(add(b,2),c),le(add(c,7),b))",
    ]
    instance = Instance(
        dict.fromkeys("abc", Domain.between(0, 30)), tuple(Intension(parse_term(t)) for t in texts)
    )
    translation = Translation(instance)
    assert not translation.context.placements
    assert Engine(translation).extend({"a": 2, "b": 0, "c": 4}, 600) is not None
    assert Engine(translation).extend({"a": 0, "b": 2, "c": 4}, 600) is None


# One job on either of two machines: 2 long on the first, and 1 long on the second.
WAYS = (Interval(0, "job", end=(0, 3)), task(1, 2, 3, optional=True), task(2, 1, 3, optional=True))
CHOICE = Model(intervals=WAYS, constraints=(Alternative(0, (1, 2)),))
PRICED = Model(**vars(CHOICE) | {"objective": least(add("t0.end", mul("t2.present", 5)))})


@pytest.fixture
def program(tmp_path, capsys):
    def run(model, *flags, **files):
        save_model(model, tmp_path / "model.json")
        for flag, text in files.items():
            (tmp_path / flag).write_text(text)
            flags += (f"--{flag.replace('_', '-')}={tmp_path / flag}",)
        main([str(tmp_path / "model.json"), "--time-limit=600", *flags])
        lines = capsys.readouterr().out.splitlines()
        return [seen(model, read_values(line, model)) for line in lines if line[0] == "v"], lines[-1]

    return run


@pytest.mark.parametrize("flag", ["start", "best_file"])
@pytest.mark.parametrize("absent", [{}, {"t2.present": 0, "t2.start": -7, "t2.end": 10**12}])
def test_a_solution_is_adopted_whatever_it_says_of_absent_intervals(program, flag, absent):
    values = {"t0.start": 0, "t0.end": 2, "t1.present": 1, "t1.start": 0, "t1.end": 2} | absent
    assert Engine(Translation(PRICED)).extend(values, 600) is not None
    found, status = program(PRICED, **{flag: solution_text(values)})
    assert (found, status) == ([(((0, 2), (0, 2), None), 2)], "s OPTIMUM FOUND")


@pytest.mark.parametrize(("terms", "count"), [(None, 5), ("t1.present", 2), ("t1.end", 3), ("t0.length", 2)])
def test_all_solutions_of_a_model(program, terms, count):
    found, status = program(CHOICE, "--all", **({"distinct_on": terms} if terms else {}))
    assert (len(found), len(set(found)), status) == (count, count, "s UNSATISFIABLE")


@pytest.mark.parametrize("name", ["t3.start", "t0.colour", "q0.rank0", "@1", "t.start"])
def test_a_name_that_the_model_lacks_is_an_error(program, name):
    assert program(CHOICE, "--all", distinct_on=name)[1].startswith(f"s ERROR --distinct-on names {name!r}")


def test_the_completer_takes_a_model():
    completer = Completer(PRICED)
    values, objective = completer.complete({"t0.start": 2, "t1.start": 99}, {"t2.end": 77}, 600)
    assert seen(PRICED, values) == (((2, 3), None, (2, 3)), objective) and objective == 8
    assert completer.complete({"t1.present": 1, "t1.start": 2}, {}, 600) is None


def test_the_first_schedule_keeps_within_tight_budgets():
    random, count = Random(0), 40
    mains = [Interval(i, f"job{i}", end=(0, 999)) for i in range(count)]
    modes = [task(count + k, random.randint(1, 9), 999, optional=True) for k in range(3 * count)]
    rules = [Alternative(i, tuple(range(count + 3 * i, count + 3 * i + 3))) for i in range(count)]
    for _ in range(2):
        prices = [random.randint(0, 99) for _ in modes]
        spent = add(*(mul(mode.presence, price) for mode, price in zip(modes, prices, strict=True)))
        rules.append(Intension(le(spent, sum(prices[::3]) * 4 // 5)))
    dispatched(Model(intervals=(*mains, *modes), constraints=tuple(rules)))
