"""Run the cases on a solver, and judge what it says."""

import lzma
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from sched_model.storage import save_model
from schedport.compiling.problem import Problem
from schedport.conformance.cases import CASES, Case
from schedport.conformance.model_cases import MODEL_CASES
from schedport.conformance.transcript import Transcript, run_job
from schedport.outputs import log_file, reporting_failure
from schedport.plugin import Job, SolverInfo, Status
from schedport.registry import Backend
from schedport_xcsp.terms import term_text

# A solver that proves nothing would search an infeasible case for as long as it is allowed to.
_FUTILE_SECONDS = 3.0


class Outcome(StrEnum):
    """The first two pass."""

    RIGHT = "RIGHT"
    UNSUPPORTED = "UNSUPPORTED"
    WRONG = "WRONG"
    ERROR = "ERROR"


@dataclass(frozen=True)
class Check:
    case: str
    outcome: Outcome
    message: str | None = None
    kept: str | None = None
    """The folder with the files and the log of a case that failed, if one was asked for."""

    @property
    def passed(self) -> bool:
        return self.outcome in (Outcome.RIGHT, Outcome.UNSUPPORTED)


def check_solver(backend: Backend, out: Path | None = None) -> Iterator[Check]:
    """Run each case, except those that test an ability which the solver does not declare.

    With `out`, each case that fails leaves a new folder there. Raises `InputError` if it cannot be written.
    """
    info = backend.info
    for case in CASES + MODEL_CASES if info.takes_model else CASES:
        if (case.bound is None or info.takes_bound) and (case.solutions is None or info.enumerates):
            yield check_case(backend, case, out)


def check_case(backend: Backend, case: Case, out: Path | None = None) -> Check:
    info = backend.info

    def enough(transcript: Transcript) -> bool:
        return not info.proves and case.solutions is None and case.optimum in transcript.objectives

    with TemporaryDirectory(prefix="schedport-") as name:
        scratch = Path(name)
        job = _job(backend, case, scratch)
        check = _judged(info, case, run_job(backend, job, enough, log_file(scratch, backend.name)))
        if out is None or check.passed:
            return check
        return replace(check, kept=str(_keep(scratch, out, f"{backend.name}-{case.name}")))


def _keep(scratch: Path, out: Path, title: str) -> Path:
    """Copy the case's file, the solver's log and the job's folder. An earlier check's folder stays."""
    stem = re.sub(r"\W+", "-", title)
    candidates = (out / (stem if number == 1 else f"{stem}-{number}") for number in count(1))
    folder = next(path for path in candidates if not path.exists())
    with reporting_failure(folder, "keep the case"):
        shutil.copytree(scratch, folder, ignore_dangling_symlinks=True)
    return folder


def _judged(info: SolverInfo, case: Case, transcript: Transcript) -> Check:
    if lie := _falsehood(info, case, transcript):
        return Check(case.name, Outcome.WRONG, lie)
    if failure := transcript.failure:
        refused = failure.status is Status.UNSUPPORTED
        return Check(case.name, Outcome.UNSUPPORTED if refused else Outcome.ERROR, failure.message)
    if gap := _shortfall(info, case, transcript):
        return Check(case.name, Outcome.ERROR, gap)
    return Check(case.name, Outcome.RIGHT)


def _written(case: Case, path: Path) -> Problem:
    if case.model is None:
        text = case.text().encode()
        path.write_bytes(lzma.compress(text, lzma.FORMAT_ALONE) if path.suffix == ".lzma" else text)
    else:
        save_model(case.model, path)
    return Problem.from_file(path)


def _job(backend: Backend, case: Case, scratch: Path) -> Job:
    problem = _written(case, path := scratch / case.file_name)
    folder = scratch / f"folder of {path.stem.removesuffix('.xml')}"
    folder.mkdir()
    futile = case.status is Status.UNSAT and not backend.info.proves
    return Job(
        solver=backend.info.name,
        instance=problem.plain_part,
        path=path,
        folder=folder,
        time_limit=_FUTILE_SECONDS if futile else case.time_limit,
        options=backend.options,
        start=case.start,
        bound=case.bound,
        all_solutions=case.solutions is not None,
        distinct_on=() if case.solutions is None else tuple(map(term_text, problem.visible_terms())),
        model=problem.model if backend.info.takes_model or case.model else None,
    )


def _falsehood(info: SolverInfo, case: Case, transcript: Transcript) -> str | None:
    if transcript.violation:
        return f"it gave an invalid solution: {transcript.violation}"
    if not info.proves or transcript.failure:
        return None
    if transcript.verdict is Status.UNSAT and case.status is not Status.UNSAT:
        found = len({repr(transcript.problem.decode(values)) for values in transcript.solutions})
        if case.solutions is None:
            return "it claimed UNSAT, but there is a solution"
        if found < case.solutions:
            return f"it ended its list after {found} of the {case.solutions} solutions"
    goal = transcript.problem.model.objective
    if goal and case.optimum is not None:
        if transcript.verdict is Status.OPTIMUM and case.optimum not in transcript.objectives:
            return f"it claimed OPTIMUM without a solution of {case.optimum}"
        for claim in transcript.claims:
            if claim < case.optimum if goal.minimize else claim > case.optimum:
                return f"it claimed a solution of {claim}, but the optimum is {case.optimum}"
        for bound in transcript.bounds:
            if bound > case.optimum if goal.minimize else bound < case.optimum:
                return f"it claimed the bound {bound}, but the optimum is {case.optimum}"
    return None


def _shortfall(info: SolverInfo, case: Case, transcript: Transcript) -> str | None:
    if case.status is not Status.UNSAT and not transcript.solutions:
        return "it gave no solution"
    if case.bound is not None and case.status is Status.UNSAT and transcript.verdict is Status.OPTIMUM:
        return f"it ignored the bound {case.bound}"
    expected = Status.UNSAT if case.solutions else case.status
    if info.proves and expected is not Status.SAT and transcript.verdict is not expected:
        return f"it did not conclude {expected}"
    return None
