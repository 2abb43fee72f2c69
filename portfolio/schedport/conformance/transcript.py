"""Run one job to its end, and keep all that the solver said."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from sched_model.model import Model
from schedport.compiling.problem import Problem
from schedport.plugin import Bound, Claim, Event, Failure, Found, Job, Status, Verdict
from schedport.race.attempt import Attempt
from schedport.registry import Backend
from schedport.supervision.process import wait_for
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Values


@dataclass
class Transcript:
    """`solutions` and `objectives` are of the valid solutions. `violation` describes the first other one."""

    problem: Problem
    solutions: list[Values] = field(default_factory=list)
    objectives: list[int | None] = field(default_factory=list)
    claims: list[int] = field(default_factory=list)
    bounds: list[int] = field(default_factory=list)
    verdict: Status | None = None
    failure: Failure | None = None
    violation: str | None = None

    def note(self, event: Event) -> None:
        match event:
            case Found(solution):
                self._check(solution)
            case Claim(objective):
                self.claims.append(objective)
            case Bound(value):
                self.bounds.append(value)
            case Verdict(status):
                self.verdict = status
            case Failure():
                self.failure = self.failure or event

    def _check(self, solution: Values | str) -> None:
        try:
            values = self.problem.read(solution)
            violation, objective = self.problem.judge(values)
        except (FormatError, TypeError, AttributeError) as error:
            violation = str(error)
        if violation:
            self.violation = self.violation or violation
        else:
            self.solutions.append(values)
            self.objectives.append(objective)


def run_job(
    backend: Backend,
    job: Job,
    enough: Callable[[Transcript], bool] = lambda _: False,
    log: Path | None = None,
) -> Transcript:
    """Stop the solver at the job's time limit, at its first fault, or once it has said `enough`.

    Its output is appended to `log`.
    """
    transcript = Transcript(Problem(job.path, job.model or Model.of(job.instance)))
    deadline = time.monotonic() + job.time_limit
    attempt = Attempt(backend, job, job.folder, log)
    try:
        while not attempt.ended:
            wait_for([attempt.process] if attempt.process else [], 0.1 if attempt.process else 0.002)
            for event in attempt.poll():
                transcript.note(event)
            faulty = transcript.failure or transcript.violation
            if not attempt.ended and (faulty or time.monotonic() > deadline or enough(transcript)):
                attempt.stop()
    finally:
        if attempt.process:
            attempt.process.close()
    if transcript.verdict is None:
        transcript.failure = transcript.failure or attempt.crash()
    return transcript
