from schedport.campaign.forecast import Forecast, duration_text
from tests.schedport.campaign.records import record


def test_a_run_is_expected_to_last_as_its_nearest_kin_did():
    forecast = Forecast([record("a", seconds=2), record("b", seconds=4), record("c", family="g", seconds=9)])
    other_seed, other_file, other_family = record("a", seed=1), record("d"), record("e", family="h")
    assert forecast.seconds_left([(other_seed, 0), (other_file, 1), (other_family, 0)], cores=1) == (
        2 + 2 + 5,
        29,
    )


def test_without_history_every_run_takes_its_limit_on_its_cores():
    runs = [(record(seed=seed, cores=2), 0) for seed in range(3)]
    assert Forecast([]).seconds_left(runs, cores=4) == (15, 15)
    assert Forecast([]).seconds_left(runs, cores=100) == (10, 10)


def test_durations_take_a_fitting_unit():
    assert [duration_text(seconds) for seconds in (42.4, 600, 9000)] == ["42 s", "10 min", "2.5 h"]
