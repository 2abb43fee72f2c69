"""Run one job to its end, and keep all that the solver said."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from schedport.plugin import Bound, Claim, Event, Failure, Found, Job, Status, Verdict
from schedport.race.attempt import Attempt
from schedport.registry import Backend
from schedport.supervision.process import wait_for
from schedport_xcsp.checker import find_violation
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.solutions import read_solution


@dataclass
class Transcript:
    """`solutions` are the valid ones, and `violation` describes the first that is not."""

    instance: Instance
    solutions: list[Values] = field(default_factory=list)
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
            if isinstance(solution, str):
                solution = read_solution(solution, self.instance)
            values = {name: solution.get(name, domain.lo) for name, domain in self.instance.variables.items()}
            violation = find_violation(self.instance, values)
        except (FormatError, TypeError, AttributeError) as error:
            violation = str(error)
        if violation:
            self.violation = self.violation or violation
        else:
            self.solutions.append(values)


def run_job(backend: Backend, job: Job, enough: Callable[[Transcript], bool] = lambda _: False) -> Transcript:
    """Stop the solver at the job's time limit, at its first fault, or once it has said `enough`."""
    transcript, deadline = Transcript(job.instance), time.monotonic() + job.time_limit
    attempt = Attempt(backend, job, job.folder, None)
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
