from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from sched_model.model import Model
from sched_model.storage import load_model, save_model
from sched_model.timescale import Timescale

PARIS = ZoneInfo("Europe/Paris")
HOUR = timedelta(hours=1)


def test_a_date_between_two_steps_rounds_either_way():
    scale = Timescale.of(datetime(2027, 1, 4), HOUR)
    half_past = datetime(2027, 1, 4, 8, 30)
    assert (scale.time(half_past, "down"), scale.time(half_past, "up")) == (8, 9)
    assert scale.text(33) == "2027-01-05 09:00"


def test_the_day_on_which_the_clocks_go_forward_has_23_steps():
    scale = Timescale.of(datetime(2027, 3, 28, tzinfo=PARIS), HOUR)
    assert scale.time(datetime(2027, 3, 29, tzinfo=PARIS), "down") == 23
    assert scale.text(23) == "2027-03-29 00:00"


def test_a_stored_model_keeps_its_timescale(tmp_path):
    model = Model(timescale=Timescale.of(datetime(2027, 3, 28, tzinfo=PARIS), HOUR))
    save_model(model, tmp_path / "model.json")
    assert load_model(tmp_path / "model.json") == model
