"""Each mistake raises at the user's own line, and names the construct and the cause."""

import re
import traceback

import pytest

from sched_core import ModelError
from tests.sched_core.proof.comparison import Case, build, compile_model

INTERVALS = {"a": {"size": 2}, "b": {"size": 3}, "c": {"size": 1, "optional": True}}

MISTAKES = {
    "IntervalVar('a')": "the name 'a' is already used",
    "IntervalVar(5)": "the name must be a string",
    "IntervalVar('x', size=(3, 2))": "'x': size is the empty range 3..2",
    "IntervalVar('x', start=range(0))": "'x': start is the empty range",
    "IntervalVar('x', size=1.5)": "'x': size must be an integer, not 1.5",
    "IntervalVar('x', size='3')": "'x': size must be an integer, (lo, hi), a range or a variable",
    "IntervalVar('x', size=(1, 2, 3))": "'x': size must be a pair",
    "IntervalVar('x', size=-1)": "'x' is mandatory but cannot fit",
    "IntervalVar('x', start=5, size=3, end=(0, 7))": "'x' is mandatory but cannot fit",
    "IntervalVar('x', optional='no')": "optional must be True or False",
    "IntervalVar('x', size=1, intensity=[(0, 5), (0, 6)])": "two steps at time 0",
    "IntervalVar('x', size=1, intensity=[(0, -5)])": "the intensity at time 0 must be at least 0",
    "IntervalVar('x', size=1, intensity=[(0, 1)], intensity_rule='fast')": "intensity_rule must be",
    "IntervalVarArray([2, -1])": "a dimension must be at least 0",
    "SequenceVar([a, a])": "IntervalVar('a') is listed twice",
    "SequenceVar([a, b], [0])": "2 intervals but 1 types",
    "SequenceVar([a], [-1])": "a type must be at least 0",
    "SequenceVarArray(3, [[a], [b]])": "has 2 entries where size asks for 3",
    "end_before_start(a, 3)": "end_before_start: expected an IntervalVar, not 3",
    "end_before_start(a, b, 'soon')": "end_before_start: delay must be an integer or an expression",
    "chain([a, b, c], [1])": "3 intervals need 2 delays, not 1",
    "alternative(a, [a, c])": "alternative of IntervalVar('a'): IntervalVar('a') is listed twice",
    "alternative(a, [c], 0)": "cardinality must be at least 1",
    "SeqNoOverlap([a, b], [[0, 1], [1]])": "is ragged: row 0 has 2 entries, row 1 has 1",
    "SeqNoOverlap([a, b, c], [[0, 1], [1, 0]])": "too small for IntervalVar('c'), of type 2",
    "SeqNoOverlap([a, b], [[0, -2], [1, 0]])": "the entry [0][1] is -2",
    "first(SequenceVar([a, b], name='saw'), c)": "first: IntervalVar('c') is not in the sequence 'saw'",
    "next_arg([a, b], c)": "next_arg: IntervalVar('c') is not in the sequence",
    "same_sequence([a], [b])": "have no interval in common",
    "same_sequence([a, c], [b], [a, c], [b])": "cannot pair 2 intervals with 1",
    "before(seq=[a, b], sequence=[a, b], a=a, b=b)": "give seq or sequence, not both",
    "forbid_start(a, [(4, 4)])": "forbid_start of IntervalVar('a'): the period (4, 4) is empty",
    "forbid_end(a, (1, 2))": "a period must be a pair",
    "pulse(a)": "give either height, or height_min and height_max",
    "pulse(a, height_min=3, height_max=2)": "the height is the empty range 3..2",
    "cumul_range(pulse(a, 1), 3, 2)": "the range 3..2 is empty",
    "SeqCumulative([a, b], [1], 2)": "2 intervals but 1 heights",
    "height_at_start(pulse(a, 1), a)": "height_at_start: expected a cumulative function",
    "StateFunction('f', [[0, 1, 5], [1, 0, 1], [1, 1, 0]])": "state 0 to state 2 takes longer",
    "always_equal(StateFunction('f', states=[1, 2]), a, 3)": "3 is not one of the states [1, 2]",
    "requires_state(StateFunction('f'), a, 0)": "expected a StateFunction",
    "element([1, 2], 2)": "the index 2 is outside 0..1",
    "element([], start_of(a))": "an empty array",
    "ElementMatrix([[1.5]])": "an entry must be an integer",
    "ElementMatrix([[1], [2]], [0])": "last_value has 1 entries for 2 rows",
    "ElementMatrix([[1], [2]])[0, next_arg([a, b], a)]": "1 columns are too few for the type 1",
    "expr_max()": "expr_max: there is no argument",
    "start_of(a) + b": "must be an integer or an expression, not IntervalVar('b')",
    "start_of(a) // 0": "is divided by 0",
    "[1, 2][start_of(a)]": "element(items, expression)",
    "1 if start_of(a) >= end_of(b) else 0": "write If(condition, Then=...)",
    "0 <= start_of(a) <= 5": "no truth value",
    "satisfy(start_of(a))": "is a number, not a constraint",
    "start_of(a) in {1}, presence_of(c) == True": "cannot tell True from an `in` test",
    "satisfy(start_of(a) in (end_of(b), end_of(c)))": "got a plain True",
    "satisfy(not Var(range(2), id='x'))": "got a plain False",
    "satisfy(start_of(a) in {1: 'one'})": "got a plain False",
    "satisfy((start_of(a) in {0}) | (start_of(b) in {0}))": "write x.among(...)",
    "satisfy(if_present_then(c, (start_of(a) in {0}) & (start_of(b) in {0})))": "write x.among(...)",
    "minimize(Sum(start_of(x) in {0} for x in (a, b)))": "write x.among(...)",
    "Sum(pulse(x, 1) for x in (a, b))": "add them up with Python's own sum()",
    "satisfy(Var(range(2), id='x') not in {1: 'one'})": "got a plain True",
    "if_present_then(c, start_of(c) in {1: 'one'})": "if_present_then of IntervalVar('c'): got a plain False",
    "If(start_of(a) in {1: 'one'}.keys(), Then=b >= 1)": "If: got a plain False",
    "pulse(a, 1) != pulse(b, 1)": "but not !=",
    "IntervalVar('x', start=1_700_000_000, optional=True)": "start: 1700000000 is beyond INTERVAL_MAX",
    "IntervalVar('x', end=(2**30, 2**31), optional=True)": "end: 1073741824 is beyond INTERVAL_MAX",
    "release_date(c, 1_700_000_000)": "1700000000 is beyond INTERVAL_MAX",
    "start_of(a) - 5 >= 1_700_000_000": "1700000000 is beyond INTERVAL_MAX",
    "satisfy(a)": "IntervalVar('a') is not a constraint",
    "satisfy([pulse(a, 1)])": "is not a constraint",
    "minimize([end_of(a), end_of(b)])": "must be one expression",
    "if_present_then(c, Circuit(VarArray(size=3, dom=range(3), id='x')))": "circuit constraint cannot",
    "Var(range(3), id='not valid')": "identifier not valid is not valid",
    "interval_value(a)": "there is no solution",
    "value(start_of(a))": "there is no solution",
    "set_encoding('fast')": "not one of auto, global, pairwise, cumulative",
    "set_horizon(-1)": "must be at least 0",
    "clear(), start_of(a)": "belongs to a model that clear() has ended",
    "[start_of(a), clear()][0] + 1": "belongs to a model that clear() has ended",
}


@pytest.mark.parametrize(("mistake", "message"), MISTAKES.items())
def test_a_mistake_raises_at_once(mistake, message):
    with pytest.raises(ModelError, match=re.escape(message)) as raised:
        build(Case(INTERVALS, [], setup=[mistake]))
    assert ("<case>", 1) in [(frame.filename, frame.lineno) for frame in traceback.extract_tb(raised.tb)]


@pytest.mark.parametrize("use", ["~{}", "If({}, Then=c >= 1)", "Sum([{}, z]) == 1"])
def test_a_state_constraint_cannot_be_negated(use):
    build(Case(INTERVALS, [use.format("always_equal(StateFunction('f'), a, 0)")]))
    with pytest.raises(ModelError, match=r"<case>:1: always_equal\(f, a, 0\) cannot be negated"):
        compile_model()


def test_an_empty_model_is_an_error():
    with pytest.raises(ModelError, match="the model is empty"):
        compile_model()
