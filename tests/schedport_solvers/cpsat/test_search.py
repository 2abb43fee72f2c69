"""The search of a model that is not translated whole: it improves, and it claims nothing."""

import time
from random import Random

import pytest

from sched_model import checker
from sched_model.solutions import read_values
from schedport_solvers.cpsat import search
from schedport_solvers.cpsat.constructs import base
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.whole import Options
from schedport_solvers.program import SolutionFile
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.solutions import solution_text
from tests.sched_core.proof.comparison import Case, recorded

STOPS = 14
NAMES = [f"s{i}" for i in range(STOPS)]
LATE = {f"t{i}.{side}": 10 * i + 50 + (side == "end") for i in range(STOPS) for side in ("start", "end")}


def route():
    """The cost of changing over needs a circuit of 14 x 14 arcs."""
    random = Random(0)
    costs = [[random.randint(1, 99) for _ in NAMES] for _ in NAMES]
    line = f"line = SequenceVar([{', '.join(NAMES)}], types=list(range({STOPS})))"
    changes = [f"costs[{i}, next_arg(line, {name})]" for i, name in enumerate(NAMES)]
    objective = " + ".join([*changes, f"start_of({NAMES[0]})"])
    intervals = {name: {"size": 1, "end": (0, 300)} for name in NAMES}
    setup = [line, f"costs = ElementMatrix({costs})"]
    return recorded(Case(intervals, ["SeqNoOverlap(line)"], objective, setup))


class Impatient(Record):
    """Ends the search at the third solution, however slow the machine."""

    offers = 0

    def offer(self, found):
        self.offers += (is_best := super().offer(found))
        return is_best

    @property
    def settled(self):
        return self.offers >= 3 or super().settled


@pytest.fixture
def run(capsys):
    def searched(model, record, start=None, best_file=None, **options):
        options = Options(time.monotonic() + 600, partnered=best_file is not None, **options)
        search.Search(model, record, SolutionFile(best_file, model), options).run(start)
        lines = capsys.readouterr().out.splitlines()
        found = [read_values(line[2:], model) for line in lines if line[0] == "v"]
        assert not any(checker.find_violation(model, values) for values in found)
        costs = [checker.objective_value(model, values) for values in found]
        assert costs == [int(line[2:]) for line in lines if line[0] == "o"]
        return costs, [line for line in lines if line[0] == "b"]

    return searched


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("source", ["nothing", "start", "invalid start", "partner"])
def test_a_model_that_is_too_large_is_improved_without_a_bound(run, monkeypatch, tmp_path, source, workers):
    monkeypatch.setattr(base, "MOST_EXTRA_CONSTRAINTS", 150)
    (tmp_path / "best").write_text(solution_text(LATE))
    given = {
        "nothing": {},
        "start": {"start": LATE},
        "invalid start": {"start": LATE | {"t1.start": 50, "t1.end": 51}},
        "partner": {"best_file": tmp_path / "best"},
    }
    model = route()
    record = Impatient(model, None)
    record.offers = int(source in ("nothing", "invalid start"))  # a list schedule leaves less to gain
    costs, bounds = run(model, record, workers=workers, **given[source])
    assert len(costs) >= 2 and costs == sorted(set(costs), reverse=True)
    assert not bounds and record.floor == float("-inf")
    assert (costs[0] == checker.objective_value(model, LATE)) == (source == "start")


def test_a_model_that_is_too_large_and_gets_no_schedule_is_refused(run, monkeypatch):
    monkeypatch.setattr(base, "MOST_EXTRA_CONSTRAINTS", 0)
    monkeypatch.setattr(search, "_LONGEST_CONSTRUCTION", 0)
    intervals = {name: {"size": 2, "end": (0, 5)} for name in "abc"}
    setup = ["line = SequenceVar([a, b, c], types=[0, 1, 2])"]
    model = recorded(Case(intervals, ["SeqNoOverlap(line)"], "next_arg(line, a)", setup))
    with pytest.raises(Unsupported, match="too large for CP-SAT"):
        run(model, Record(model, None))


def test_a_huge_model_is_proved_once_its_neighbourhoods_stall(run, monkeypatch):
    model = route()
    optimum = run(model, Record(model, None), lns=False)[0][-1]
    monkeypatch.setattr(search, "_HUGE_MODEL", 0)
    monkeypatch.setattr(search, "_HUGE_PATIENCE", 0.05)
    costs, bounds = run(model, Record(model, None))
    assert (costs[-1], bounds[-1]) == (optimum, f"b {optimum}")
