"""PyCSP3's own `solve` on ranked goals: its solver runs once for each goal, as `sched_model.ranking` says."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pycsp3
from lxml import etree
from pycsp3.solvers.solver import process_options

from sched_core.bridge import compiling
from sched_core.recording import current
from sched_model.ranking import goal_term

# The ways to give ACE or Choco a time limit: `limit=10s` in the solver's name, `-t=10s` and `-limit=[10s]`.
_TIME_LIMIT = re.compile(r"(-t=|limit[= ]\[?(?:\w+,)*)(\d+)(ms|s|m|h)\b")
_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "h": 3600}


def solve_by_rank(solver: Any, run: Callable[..., Any], setting: str) -> Any:
    """Return the status, and leave the first goal's value as the solver's `bound`.

    `run` takes what the solver's own `solve` does, and records any solution. `setting` names the solver and
    its general options, as in `[ace,limit=10s]`. The goals share one time limit.
    """
    setting = setting or solver.name.lower()
    goals, own_options = current().submitted.goals, solver.options
    limit = _TIME_LIMIT.search(f"{setting} {own_options}")
    end = limit and time.monotonic() + int(limit[2]) * _SECONDS[limit[3]]
    values: list[int] = []
    proved = 0
    for rank in range(len(goals)):
        seconds = end and (end - time.monotonic()) / (1 if rank == len(goals) - 1 else 2)
        solver.options = _limited(own_options, seconds)
        status = _run_on_goal(run, rank, values[: rank + 1], _limited(setting, seconds))
        if status is pycsp3.UNKNOWN and not values and end:  # a first solution comes before all else
            solver.options = _limited(own_options, end - time.monotonic())
            status = _run_on_goal(run, rank, [], _limited(setting, end - time.monotonic()))
        if not current().solutions:
            return status
        values = [current().value(goal_term(goal)) for goal in goals]
        proved += status is pycsp3.OPTIMUM
        was_stopped = status is not pycsp3.OPTIMUM and not end  # by Ctrl-C, or by a number of solutions
        if was_stopped or (end and time.monotonic() >= end):
            break
    solver.bound, solver.status = values[0], pycsp3.OPTIMUM if proved == len(goals) else pycsp3.SAT
    _relabel(solver.last_solution, solver.bound, solver.status)
    return solver.status


def _relabel(solution: Any, cost: int, status: Any) -> None:
    """What `solution()` prints is to speak of the first goal too, and not of the last run."""
    solution.root.attrib.update(
        {"cost": str(cost), "type": "optimum" if status is pycsp3.OPTIMUM else "solution"}
    )
    solution.pretty_solution = etree.tostring(solution.root, pretty_print=True, encoding="unicode").strip()


def _limited(options: str, seconds: float | None) -> str:
    """Return the options with another time limit, in the whole seconds that every form takes."""
    return options if seconds is None else _TIME_LIMIT.sub(rf"\g<1>{max(round(seconds), 1)}s", options)


def _run_on_goal(run: Callable[..., Any], rank: int, limits: list[int], setting: str) -> Any:
    with TemporaryDirectory(prefix="sched_core-") as folder:
        path = Path(folder) / "goal.xml"
        path.write_bytes(etree.tostring(compiling.build_document(rank, limits)))
        _, options, simplified_options = process_options(setting)
        return run((str(path), True), setting, options, simplified_options)
