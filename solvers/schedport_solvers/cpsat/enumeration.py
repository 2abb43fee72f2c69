"""Every solution, once for each value of the watched expressions."""

import time
from collections.abc import Callable, Iterable, Sequence
from math import inf

from schedport_solvers.cpsat.affine import Affine
from schedport_solvers.cpsat.engine import Engine, Run, Solution
from schedport_solvers.cpsat.second_opinion import QUICK_PROOF_SECONDS, WITHOUT_PRESOLVE, find_counterexample

_PARAMETERS = "num_workers:1 enumerate_all_solutions:true linearization_level:0"
_LEAST_PATIENCE = 30

Key = tuple[int, ...]


def enumerate_solutions(
    engine: Engine, watched: Sequence[Affine], deadline: float, on_solution: Callable[[Solution], None]
) -> bool:
    """Report each solution as it is found, and say whether that was all of them.

    CP-SAT lists every value of every variable, so it can repeat one solution without end. When repeats
    have cost about as much as a restart does, it is restarted with all that it has found forbidden.
    The end of the list is a proof, so one that comes quickly gets a second opinion.
    """
    indices = sorted({index for expression in watched for index, _ in expression.pairs})
    seen: set[Key] = set()

    def run_on_the_rest(presolve: str = "") -> Run:
        run = Run(engine, deadline - time.monotonic(), _PARAMETERS, presolve)
        if seen:
            run.add(_forbid(indices, seen))
        return run

    def list_the_rest(presolve: str = "") -> bool:
        while time.monotonic() < deadline:
            if _list_new(run_on_the_rest(presolve), indices, seen, on_solution):
                return True
        return False

    began = time.monotonic()
    if not list_the_rest():
        return False
    if time.monotonic() - began >= QUICK_PROOF_SECONDS:
        return True
    missed = find_counterexample(run_on_the_rest().proto, inf, deadline - time.monotonic())
    return missed is None or list_the_rest(WITHOUT_PRESOLVE)


def _list_new(run: Run, indices: list[int], seen: set[Key], on_solution: Callable[[Solution], None]) -> bool:
    repeats = 0

    def take(solution: Solution) -> None:
        nonlocal repeats
        key = tuple([solution[index] for index in indices])
        if key not in seen:
            seen.add(key)
            on_solution(solution)
        elif (repeats := repeats + 1) > _LEAST_PATIENCE + len(seen):
            run.stop()

    return run.solve(take).complete


def _forbid(indices: list[int], keys: Iterable[Key]) -> str:
    if not indices:
        return "constraints{bool_or{}}"
    columns = ",".join(f"{{vars:{index} coeffs:1}}" for index in indices)
    cells = [value for key in keys for value in key]
    return f"constraints{{table{{exprs:[{columns}] values:{cells} negated:true}}}}"
