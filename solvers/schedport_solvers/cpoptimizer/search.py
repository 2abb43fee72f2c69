"""Run CP Optimizer on a translated model, and print what it finds as it goes."""

import math
from collections.abc import Mapping

from docplex.cp.solver import cpo_callback
from docplex.cp.solver.solver import CpoSolver
from docplex.cp.utils import CpoException

from schedport_solvers.cpoptimizer.context import LARGEST, Expression
from schedport_solvers.cpoptimizer.translation import Translation
from schedport_solvers.program import say, say_solution
from schedport_xcsp.errors import Unsupported

# By default CP Optimizer calls a solution optimal when it is within 0.01% of its bound.
_EXACT = {"OptimalityTolerance": 0, "RelativeOptimalityTolerance": 0}
_QUIET = {"LogVerbosity": "Quiet", "WarningLevel": 0, "log_output": None, "add_log_to_solution": False}
_STARTING_SECONDS = 600  # DOcplex would give up on a loaded machine after 5
_ROUNDING = 1e-6


def new_solver(translation: Translation, program: str, parameters: Mapping[str, object]) -> CpoSolver:
    """Start CP Optimizer's own program. Its `end` method stops it."""
    settings = {"agent": "local", "execfile": program, "process_start_timeout": _STARTING_SECONDS}
    return CpoSolver(translation.context.cpo, **{**_EXACT, **_QUIET, **parameters}, **settings)


def search(translation: Translation, solver: CpoSolver) -> None:
    """Print the solutions, the bounds and the status line. Raises `Unsupported` for too large a model."""
    reporter = _Reporter(translation)
    solver.add_callback(reporter)
    try:
        result = solver.solve()
    except CpoException as error:
        if "size limit" in str(error):
            raise Unsupported(_too_large(translation)) from None
        raise
    reporter.show_solution(result)
    status = result.get_solve_status()
    if not result.is_solution():
        say("s UNSATISFIABLE" if status == "Infeasible" else "s UNKNOWN")
    elif translation.objective is not None and (
        status == "Optimal" or isinstance(translation.objective, int)
    ):
        say("s OPTIMUM FOUND")
    else:
        reporter.show_bound(result)
        say("s SATISFIABLE")


def _too_large(translation: Translation) -> str:
    out = translation.context
    counts = {"intervals": len(out.intervals), "integer variables": len(out.integers)}
    size = " and ".join(f"{count} {what}" for what, count in counts.items() if count)
    return (
        "the free edition of CP Optimizer stops at a search space of 2^1000, which is about 140 intervals, "
        f"and this model has {size}. Put the `cpoptimizer` program of a full edition on the PATH"
    )


class _Reporter(cpo_callback.CpoCallback):  # type: ignore[misc]
    def __init__(self, translation: Translation) -> None:
        self._translation = translation
        self._shown: dict[str, int] | None = None

    def invoke(self, solver: CpoSolver, event: str, result: Expression) -> None:
        if event == cpo_callback.EVENT_SOLUTION:
            self.show_solution(result)
        elif event == cpo_callback.EVENT_OBJ_BOUND:
            self.show_bound(result)

    def show_solution(self, result: Expression) -> None:
        if not result.is_solution() or (values := self._translation.decode(result)) == self._shown:
            return
        self._shown, objective = values, self._translation.objective
        is_known = objective is None or isinstance(objective, int)
        say_solution(values, objective if is_known else round(result.get_objective_value()))

    def show_bound(self, result: Expression) -> None:
        goal, bound = self._translation.context.model.objective, result.get_objective_bound()
        if goal and bound is not None and abs(bound) <= LARGEST:  # it is infinite at first
            say(f"b {math.ceil(bound - _ROUNDING) if goal.minimize else math.floor(bound + _ROUNDING)}")
