"""Orders of events that only a scripted solver can play."""

from dataclasses import replace

import pytest

from schedport.compiling.problem import Problem
from schedport.race import entrant
from schedport.race.outcome import result_of
from schedport.race.race import Race
from schedport.registry import Registry
from schedport.settings import Settings, SolverEntry
from schedport.supervision.clock import Clock
from tests.schedport.instances import PAIR, instance


def show(a, b):
    return f"v <instantiation> <list> a b </list> <values> {a} {b} </values> </instantiation>"


def scripted(*lines, then="true"):
    command = ("sh", "-c", f'printf "%s\\n" "$@"; {then}', "sh", *lines)
    backend = Registry({"faulty": SolverEntry(command=command)}).known("faulty")
    return replace(backend, info=replace(backend.info, enumerates=True))


def race(folder, text, backends, **settings):
    path = folder / "instance.xml"
    path.write_text(text)
    running = Race(Problem.from_file(path), Settings(**settings), Clock(60), folder)
    running.run(backends)
    return result_of(running, [])


@pytest.mark.parametrize(
    ("lines", "then"),
    [(["b 1", "s UNKNOWN"], "true"), (["s UNSATISFIABLE"], "kill -KILL $$")],
    ids=["a bound, then it gives up", "a verdict, then a crash"],
)
def test_an_early_end_is_neither_timeout_nor_unsat(tmp_path, lines, then):
    assert race(tmp_path, PAIR, [scripted(*lines, then=then)]).status == "ERROR"


def test_an_invalid_last_solution_does_not_hide_the_valid_one_before_it(tmp_path, monkeypatch):
    monkeypatch.setattr(entrant, "_CHECKING_SHARE", -1000)  # no time to check them all
    result = race(tmp_path, PAIR, [scripted(show(0, 7), show(0, 5), show(0, 0))])
    assert (result.status, result.objective, result.solvers[0].status) == ("SAT", 5, "WRONG")


def test_a_list_that_ends_too_soon_is_wrong(tmp_path):
    backends = [scripted(show(0, 8), "s UNSATISFIABLE"), Registry().installed("ortools")]
    result = race(tmp_path, instance("eq(add(a,8),b)"), backends, all=True, compare=True)
    assert [each.status for each in result.solvers] == ["WRONG", "SAT"]
    assert (len(result.solutions), result.warnings) == (2, [])
