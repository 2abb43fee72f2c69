"""The result of a finished race."""

from dataclasses import replace
from math import inf

from sched_model.wording import time_words
from schedport.compiling.problem import Problem
from schedport.race.forms import Form
from schedport.race.race import Race
from schedport.result import Result, Status
from schedport.tasks.listing import list_tasks
from schedport_xcsp.instance import Values

_FAILURES = {Status.ERROR, Status.MEMOUT, Status.UNSUPPORTED, Status.WRONG}


def result_of(race: Race, warnings: list[str]) -> Result:
    ledger, problem, goal = race.ledger, race.problem, race.ledger.goal
    reports = [entrant.report() for entrant in race.entrants]
    if ledger.best is not None:
        status = Status.OPTIMUM if goal and race.proved else Status.SAT
    elif race.proved:
        status = Status.UNSAT
    else:
        statuses = {each.status for each in reports}
        timed_out = Status.TIMEOUT in statuses or (race.ran_out_of_time and not statuses <= _FAILURES)
        status = Status.TIMEOUT if timed_out else Status.ERROR
    variable_count, constraint_count = _counted_form(race).size()
    result = Result(
        status=status,
        objective=ledger.objective(ledger.best_cost),
        bound=ledger.objective(ledger.floor(race.witnesses)),
        seconds=round(race.clock.elapsed, 3),
        solvers=reports,
        trace=list(ledger.trace),
        conflicts=ledger.conflicts,
        warnings=[*problem.model.warnings, *warnings, *_caveats(race, status)],
        solutions=list(race.solutions.values()) if race.settings.all else None,
        sense=("minimize" if goal.minimize else "maximize") if goal else None,
        variable_count=variable_count,
        constraint_count=constraint_count,
        interrupted=race.clock.interrupted,
        timescale=problem.model.timescale,
    )
    return result if ledger.best is None else with_solution(result, problem, ledger.best)


def with_solution(result: Result, problem: Problem, values: Values) -> Result:
    """Return the result with the schedule, the values and the figures of this checked solution."""
    solution = problem.decode(values)
    objectives, kpis = problem.figures(values)
    lacking = [
        f"the KPI {name!r} has no value in this schedule" for name in problem.model.kpis if name not in kpis
    ]
    return replace(
        result,
        warnings=list(dict.fromkeys([*result.warnings, *lacking])) if lacking else result.warnings,
        intervals=solution.intervals,
        values=solution.values,
        objectives=objectives,
        kpis=kpis,
        tasks=list_tasks(problem.model, values),
    )


def result_so_far(race: Race, warnings: list[str]) -> Result:
    """Return the best solution of a running race. It claims no optimum, since a proof may yet be refuted."""
    result = result_of(race, warnings)
    return replace(
        result, status=Status.SAT, bound=None if result.bound == result.objective else result.bound
    )


def _strongest_proof(race: Race, status: Status) -> str | None:
    """Name the most that the result shows as proved, be it only in the row of one solver."""
    if status in (Status.OPTIMUM, Status.UNSAT):
        return status
    floor = race.ledger.floor()
    if floor == -inf:
        return None
    return "the claim of UNSAT" if floor == inf else "the bound"


def _counted_form(race: Race) -> Form:
    """Return the XCSP3 if any solver was given it, and otherwise the model."""
    dispatcher = race.dispatcher
    readers = [entrant for entrant in race.entrants if not dispatcher.gets_model(entrant.backend)]
    is_posed = any(attempt.posed for entrant in readers for attempt in entrant.attempts)
    return dispatcher.xcsp3 if is_posed else dispatcher.stated


def _caveats(race: Race, status: Status) -> list[str]:
    caveats, ledger, horizon = [], race.ledger, race.problem.model.horizon
    if horizon.doubt and (proof := _strongest_proof(race, status)):
        caveats.append(f"{proof} is {horizon.doubt}")
    for entrant in race.entrants:
        caveats += [f"{entrant.name}: {notice}" for notice in entrant.notices]
        if entrant.backend.doubt:
            caveats.append(f"the proofs and bounds of {entrant.name} do not count: {entrant.backend.doubt}")
    if race.settings.all and horizon.kind in ("proved", "assumed"):
        end = time_words(horizon.time, race.problem.model)
        caveats.append(f"only the schedules that end by {end}, an assumed horizon, are listed")
    if not ledger.unproved_ranks() and not race.proved and (ledger.best is None or race.ledger.goal):
        claim = "UNSAT" if ledger.best is None else "OPTIMUM"
        claimant = ledger.provers(ledger.unproved_ranks(race.witnesses)[0])[0]
        caveats.append(f"{claimant} claims {claim}, but no second solver confirmed it")
    elif rank := min(ledger.unproved_ranks(race.witnesses), default=0):
        earlier = "goal 1 is" if rank == 1 else f"goals 1 to {rank} are"
        caveats.append(f"{earlier} proved optimal, but goal {rank + 1} is not")
    if race.settings.all and status is Status.SAT and not race.listed_all:
        caveats.append("the list of solutions may be incomplete: the search did not finish")
    for name, account in ledger.accounts.items():
        if account.claimed < ledger.best_cost:
            caveats.append(
                f"{name} claimed {ledger.objective(account.claimed)}, but never showed that solution"
            )
    return caveats
