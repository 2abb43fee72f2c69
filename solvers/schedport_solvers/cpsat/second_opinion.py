"""A second opinion on a quick proof: the same question, put to CP-SAT without its presolve.

The checker catches a wrong solution, but nothing catches a wrong proof, and the false proofs that are known
of OR-Tools 9.15 come from presolve. A small model can afford to be solved twice. The second search does not
repeat the way to the optimum: it only asks for one solution that the proof says cannot exist.

Everything here works on the `CpModelProto` alone, whatever it was translated from.
"""

from math import inf
from threading import Thread

from ortools.sat.python import cp_model_helper as native

QUICK_PROOF_SECONDS = 1.0
"""A proof that took less than this gets a second opinion."""

WITHOUT_PRESOLVE = "cp_model_presolve:false"

_LONGEST_SECONDS = 0.5
# Probing and symmetry detection are presolve's kin, and would run even without it.
_PARAMETERS = f"{WITHOUT_PRESOLVE} cp_model_probing_level:0 symmetry_level:0 catch_sigint_signal:false"
_LEAST_INTEGER = -(2**63)


def find_counterexample(
    model: native.CpModelProto, ceiling: float, seconds: float, style: str = ""
) -> list[int] | None:
    """Return a solution whose objective, which is minimised, is at most `ceiling`.

    None means that there is none, or that none turned up in half a second, or in `seconds` if that is less.
    `style` holds the parameters of the search that made the proof, which is likely to be quick again.
    """
    question = native.CpModelProto()
    question.copy_from(model)
    question.clear_objective()
    if model.has_objective() and ceiling < inf:
        question.merge_text_format(_objective_at_most(model.objective, int(ceiling)))

    settings = native.SatParameters()
    if not settings.merge_text_format(style) or not settings.merge_text_format(_PARAMETERS):
        raise ValueError(f"CP-SAT does not know the parameters {style!r}")
    settings.num_workers = 1
    settings.max_time_in_seconds = max(min(seconds, _LONGEST_SECONDS), 0.0)

    return _solve_in_time(question, settings)


def _solve_in_time(model: native.CpModelProto, settings: native.SatParameters) -> list[int] | None:
    """Without presolve, CP-SAT can overrun its time limit by many seconds on wide domains.

    So it runs in a thread that is left behind when the time is up, and that ends with the process.
    """
    solutions: list[list[int]] = []

    def solve() -> None:
        solver = native.SolveWrapper()
        solver.set_parameters(settings)
        response = solver.solve(model)  # type: ignore[no-untyped-call]
        if response.status in (native.CpSolverStatus.OPTIMAL, native.CpSolverStatus.FEASIBLE):
            solutions.append(list(response.solution))

    thread = Thread(target=solve, daemon=True)
    thread.start()
    thread.join(settings.max_time_in_seconds)
    return solutions[0] if solutions else None


def _objective_at_most(objective: native.CpObjectiveProto, ceiling: int) -> str:
    terms = f"vars:{list(objective.vars)} coeffs:{list(objective.coeffs)}"
    domain = [_LEAST_INTEGER, ceiling - int(objective.offset)]
    return f"constraints{{linear{{{terms} domain:{domain}}}}}"
