"""A translated model, and single runs of CP-SAT on it."""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, isfinite
from typing import NamedTuple, TypeAlias

from ortools.sat.python import cp_model_helper as native

from schedport_solvers.cpsat.parameters import LIGHT_PRESOLVE
from schedport_solvers.cpsat.ranges import LIMIT
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

Solution: TypeAlias = Sequence[int]
"""A value for each of the CP-SAT model's variables, auxiliary ones included."""

# With a gap limit, CP-SAT would call a solution optimal on a comparison of doubles.
_EXACT = "absolute_gap_limit:0"
# In OR-Tools 9.15, the presolve of constraints that include one another loses solutions when coefficients
# are large (google/or-tools 5293).
_NO_INCLUSION_PRESOLVE = "presolve_inclusion_work_limit:0"
# So does its reasoning on which variable dominates which, when a count must avoid a range of values.
# That step has no switch of its own, but it is left out when presolve has to keep symmetries.
_NO_DOMINANCE_PRESOLVE = "keep_symmetry_in_presolve:true"
_ALWAYS = f"catch_sigint_signal:false {_EXACT} {_NO_INCLUSION_PRESOLVE} {_NO_DOMINANCE_PRESOLVE}"
_QUICK = f"num_workers:1 linearization_level:0 {LIGHT_PRESOLVE}"


class Outcome(NamedTuple):
    """`complete` says that the search ended by itself: its solution is the best, or there is none."""

    solution: Solution | None
    complete: bool


def parameter_fault(text: str) -> str | None:
    """Say what is wrong with a user's parameters, if anything."""
    settings, solver = native.SatParameters(), native.SolveWrapper()
    if not settings.merge_text_format(text):
        return f"CP-SAT cannot read {text!r}"
    if settings.fix_variables_to_their_hinted_value:
        return "fix_variables_to_their_hinted_value leaves solutions out, which would make proofs false"
    solver.set_parameters(settings)
    response = solver.solve(native.CpModelProto())  # type: ignore[no-untyped-call]
    return str(response.solution_info) if response.status == native.CpSolverStatus.MODEL_INVALID else None


class _Listener(native.SolutionCallback):
    def __init__(self, on_solution: Callable[[Solution], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def OnSolutionCallback(self) -> None:
        self._on_solution(list(self.Response().solution))  # type: ignore[no-untyped-call]


class Run:
    """One search. Narrow it, then call `solve`. Any thread may `stop` it."""

    def __init__(self, engine: "Engine", seconds: float, *parameters: str) -> None:
        self._translation = engine.translation
        self.proto = native.CpModelProto()
        self.proto.copy_from(engine.proto)
        self._solver = native.SolveWrapper()
        self._stopped = False
        settings = native.SatParameters()
        for text in (_ALWAYS, f"max_time_in_seconds:{max(seconds, 0.0):f}", *parameters):
            if not settings.merge_text_format(text):
                raise ValueError(f"CP-SAT does not know the parameters {text!r}")
        self._solver.set_parameters(settings)
        self._allows_gap = bool(settings.absolute_gap_limit or settings.relative_gap_limit)

    def add(self, text: str) -> None:
        """Add fields of a `CpModelProto`."""
        if not self.proto.merge_text_format(text):
            raise ValueError(f"CP-SAT cannot read {text[:200]!r}")

    def cap_cost(self, most: int) -> None:
        if (cost := self._translation.cost) is not None:
            lo, hi = self._translation.model.bounds(cost)
            if most < lo:
                self.add("constraints{bool_or{}}")
            elif most < hi and cost.pairs:
                self.add(f"objective{{domain:[{lo - cost.constant},{most - cost.constant}]}}")

    def hint(self, assignment: Mapping[int, int]) -> None:
        self.add(f"solution_hint{{vars:{list(assignment)} values:{list(assignment.values())}}}")

    def fix(self, assignment: Mapping[int, int]) -> None:
        """Each value is in its variable's domain."""
        variables = self.proto.variables
        for index, value in assignment.items():
            domain = variables[index].domain
            domain.clear()
            domain.extend((value, value))

    def stop(self) -> None:
        self._stopped = True
        self._solver.stop_search()

    def solve(
        self,
        on_solution: Callable[[Solution], None] | None = None,
        on_floor: Callable[[int], None] | None = None,
        on_log: Callable[[str], None] | None = None,
    ) -> Outcome:
        """`on_floor` gets each proved lower bound on the cost of this run's solutions."""
        listener = _Listener(on_solution) if on_solution else None
        if listener:
            self._solver.add_solution_callback(listener)
        if on_floor:
            self._solver.add_best_bound_callback(lambda bound: _report_floor(bound, on_floor))
        if on_log:
            self._solver.add_log_callback(on_log)
        response = self._solver.solve(self.proto)  # type: ignore[no-untyped-call]
        status = response.status
        if status == native.CpSolverStatus.MODEL_INVALID:
            raise Unsupported(f"CP-SAT refused the model: {' '.join(response.solution_info.split())[:200]}")
        solved = status in (native.CpSolverStatus.OPTIMAL, native.CpSolverStatus.FEASIBLE)
        complete = status in (native.CpSolverStatus.OPTIMAL, native.CpSolverStatus.INFEASIBLE)
        if self._allows_gap and status == native.CpSolverStatus.OPTIMAL and self._translation.cost:
            complete = False  # CP-SAT also says OPTIMAL within the gap, so only its bound counts
            if on_floor and not self._stopped:
                _report_floor(response.best_objective_bound, on_floor)
        # A search that was cut short proves nothing, whatever status it leaves with.
        return Outcome(list(response.solution) if solved else None, complete and not self._stopped)


def _report_floor(bound: float, on_floor: Callable[[int], None]) -> None:
    # Presolve may scale the objective, so the double can be a little above the integer that it stands for.
    if isfinite(bound) and abs(bound) < LIMIT:
        on_floor(ceil(bound - 1e-6 - abs(bound) * 1e-13))


class Engine:
    def __init__(self, translation: Translation, without_resources: bool = False) -> None:
        self.translation = translation
        text = translation.model.text(translation.resources_from if without_resources else None)
        if (cost := translation.cost) is not None:
            translation.model.bounds(cost)
            text += f"objective{cost.text()}"
        self.proto = native.CpModelProto()
        if not self.proto.parse_text_format(text):
            raise Unsupported("a number of the model does not fit CP-SAT's 64 bits")

    def extend(self, values: Values, seconds: float) -> Solution | None:
        """Return the model's solution with its auxiliary variables, or None when it is not a solution."""
        if (assignment := self.translation.encode(values)) is None:
            return None
        run = Run(self, seconds, _QUICK)
        run.fix(assignment)
        return run.solve().solution
