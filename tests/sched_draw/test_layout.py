from itertools import pairwise
from math import inf

from hypothesis import given, settings
from hypothesis import strategies as st

from sched_draw.drawing import Bar, Drawing, Level, Pause, Row
from sched_draw.layout import Window, clipped, lanes_of, ticks, window_of
from sched_draw.profiles import profile

times = st.integers(0, 12)


@settings(deadline=None, database=None)
@given(st.lists(st.tuples(times, st.integers(1, 6)), max_size=15))
def test_lanes_hold_every_bar_apart_and_are_as_few_as_the_busiest_time_needs(tasks):
    bars = [Bar(start, start + length, str(at)) for at, (start, length) in enumerate(tasks)]
    lanes = lanes_of(bars)
    assert sorted(bar.label for lane in lanes for bar in lane) == sorted(bar.label for bar in bars)
    assert all(a.end <= b.start for lane in lanes for a, b in pairwise(lane))
    assert len(lanes) == max(1, *(sum(bar.start <= t < bar.end for bar in bars) for t in range(20)))


@settings(deadline=None, database=None)
@given(st.lists(st.tuples(times, times | st.just(inf), st.integers(-3, 3)), max_size=8))
def test_a_profile_is_the_sum_of_its_loads_at_every_time(loads):
    levels = profile(loads)
    for t in range(-1, 15):
        expected = sum(height for start, end, height in loads if start <= t < end)
        assert [level.value for level in levels if level.start <= t < level.end] == [expected]
    assert all(a.value != b.value for a, b in pairwise(levels))


def test_calendars_and_late_steps_do_not_stretch_the_time_axis():
    rows = Row("m", (Bar(2, 9),), pauses=(Pause(5, 900),)), Row("f", levels=profile([(500, inf, 1)]))
    assert window_of(Drawing(rows)) == (0, 9)
    assert window_of(Drawing((rows[0], Row("f", levels=(Level(0, 30, 1),))))) == (0, 30)


def test_clock_times_and_negative_times_move_the_origin():
    assert window_of(Drawing((Row("m", (Bar(10**9, 10**9 + 60),)),))) == (10**9, 10**9 + 60)
    assert window_of(Drawing((Row("m", (Bar(-4, 3),)),))) == (-4, 3)
    assert window_of(Drawing((Row("m", (Bar(0, 0),)),))) == (0, 1)


def test_clipping_keeps_instants_on_the_edge_and_drops_what_only_touches():
    bars = [Bar(-2, 0), Bar(-1, 3), Bar(5, 5), Bar(5, 8)]
    assert list(clipped(bars, Window(0, 5))) == [Bar(0, 3), Bar(5, 5)]


def test_ticks_are_round_whole_times():
    assert ticks(Window(0, 3), 20) == [0, 1, 2, 3]
    assert ticks(Window(-7, 55), 4) == [0, 20, 40]
