"""Records of JSON data are read by key."""

import copy
import json
import pickle
import random
from pathlib import Path

import pytest
from pycsp3 import Var, load_json_data, minimize

import schedport
from sched_core import ModelError


def load(**content):
    Path("data.json").write_text(json.dumps({"plant": "North", **content}))
    return load_json_data("data.json", record_string_data=False)


def shuffled(value, rng):
    if isinstance(value, dict):
        return {key: shuffled(value[key], rng) for key in rng.sample(list(value), len(value))}
    return [shuffled(each, rng) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("extra", [None, "note", "_comment", "class", "due date"])
@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_keys_and_extra_keys_change_nothing(seed, extra):
    rng = random.Random(seed)
    jobs = [[{"hours": 10 * i + j, "window": {"lo": i, "hi": 50 + j}} for j in range(3)] for i in range(2)]
    if extra:
        rng.choice(rng.choice(jobs))[extra] = rng.choice(rng.choice(jobs))["window"][extra] = -1
    data = load(**shuffled({"jobs": jobs, "crew": 4}, rng))
    crew, jobs, plant = data
    assert (crew, plant) == (4, "North")
    for i, job in enumerate(jobs):
        hours, window = zip(*job)  # noqa: B905
        assert (hours, window[2].hi) == ((10 * i, 10 * i + 1, 10 * i + 2), 52)
        for j, step in enumerate(job):
            hi, lo = step.window
            assert (step.hours, step["hours"], step.window.lo, lo, hi) == (hours[j], hours[j], i, i, 50 + j)


def test_positions_follow_the_first_record_at_any_depth():
    data = load(jobs=[[{"on": 1, "at": {"x": 2, "y": 3}}], [{"at": {"y": 6, "x": 5}, "on": 4}]])
    (a, (b, c)), last = data.jobs[1][0], data.jobs[1][0]
    assert (a, b, c, last[0], list(last[-1]), last._fields) == (4, 5, 6, 4, [5, 6], ("on", "at"))


@pytest.mark.parametrize("odd", [0, 1])
def test_unpacking_passes_over_an_extra_key(odd):
    orders = [{"name": "table", "hours": 3}, {"hours": 2, "name": "chair"}]
    orders[odd] = {"note": "rush", **orders[odd]}
    data = load(orders=orders)
    assert [(a, b) for a, b in data.orders] == [("table", 3), ("chair", 2)]
    first, second = zip(*data.orders, strict=True)
    assert (first, second) == (("table", "chair"), (3, 2))


@pytest.mark.parametrize(
    "use",
    [
        "[order.hours for order in orders]",
        "orders[1]['hours']",
        "orders[1]._replace(hours=1)",
        "for name, hours, due in orders: pass",
        "for a, b, c in orders: pass",
        "a, b, c = zip(*orders)",
        "list(zip(*orders))",
        "orders[1][1]",
        "orders[1][-1]",
        "orders[1][:2]",
    ],
)
def test_a_missing_key_is_an_error_where_it_is_used(use):
    orders = load(
        orders=[{"name": "table", "hours": 3, "due": 9}, {"name": "chair", "due": 7, "x": 1}]
    ).orders
    assert [(order[0], order.due) for order in orders] == [("table", 9), ("chair", 7)]
    with pytest.raises(ModelError, match=r"data.orders\[1\] \(name='chair', due=7, x=1\) has no key 'hours'"):
        exec(use, {"orders": orders})


@pytest.mark.parametrize("other", ["rush", "due date"])
def test_a_key_may_be_optional(other):
    orders = load(orders=[{"hours": 3}, {"hours": 2, other: True}]).orders
    assert [getattr(order, other, False) for order in orders] == [False, True]
    with pytest.raises(KeyError, match=r"data.orders\[0\]"):
        orders[0][other]


def test_records_that_serve_as_maps_keep_their_own_keys():
    orders = load(orders=[{"needs": {"steel": 2}}, {"needs": {"wood": 1, "glue": 4}}]).orders
    assert [sum(order.needs) for order in orders] == [2, 5]
    assert orders[1].needs._asdict() == {"wood": 1, "glue": 4}


def test_a_record_is_a_named_tuple():
    record = load(stock={"count": 3, "index": 4}).stock
    assert (record.count, record.index, record._replace(count=5)) == (3, 4, (5, 4))
    assert copy.deepcopy(record).count == pickle.loads(pickle.dumps(record)).count == 3
    assert {record: 1}[3, 4] == 1
    with pytest.raises(AttributeError, match="cannot be changed"):
        record.count = 1


def test_data_with_a_key_that_is_no_identifier_stays_plain():
    data = load(stock={"oak wood": [1, 2]})
    assert json.loads(json.dumps(data)) == data == {"plant": "North", "stock": {"oak wood": [1, 2]}}
    assert (list(data["stock"]), data["stock"]["oak wood"] * 2) == (["oak wood"], [1, 2, 1, 2])
    assert copy.deepcopy(data).plant == "North"


def test_a_variable_indexes_a_list_of_a_record():
    data = load(orders=[{"costs": [9, 9], "n": 1}, {"n": 2, "costs": [7, 4, 8]}])
    choice = Var(range(3))
    minimize(data.orders[1].costs[choice])
    assert schedport.solve(solvers="ortools").objective == 4
