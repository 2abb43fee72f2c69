"""One start of a solver: its plugin's hooks, its process, and the events that it prints."""

import signal
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from schedport.plugin import CompetitionParser, Event, Failure, Job, Parser, Unsupported
from schedport.registry import Backend
from schedport.result import Status
from schedport.supervision.background import Background
from schedport.supervision.process import GRACE_SECONDS, LOG_LIMIT, Supervised

_OUT_OF_MEMORY = ("OutOfMemoryError", "std::bad_alloc", "MemoryError")


class Attempt:
    """Call `poll` until `ended`. A fault of the plugin or the process comes as a `Failure`.

    `pose` turns the job into the one that the plugin sees, which may mean waiting for the lowering. `posed`
    says that it has.
    """

    def __init__(
        self,
        backend: Backend,
        job: Job,
        scratch: Path,
        log: Path | None,
        pose: Callable[[Job], Job] = lambda job: job,
    ) -> None:
        self.job = job
        self.process: Supervised | None = None
        self.ended = False
        self.stopping = False
        self.posed = False
        self._backend = backend
        self._scratch, self._log = scratch, log
        self._hook = "schedport_prepare"
        self._began = time.monotonic()
        self._wait_ended: float | None = None
        self._parse: Parser = CompetitionParser()
        self._preparing = Background(lambda: self._prepare(pose))

    @property
    def waited(self) -> float:
        """The seconds that went by before the plugin had its job. They are the host's, not the solver's."""
        return (self._wait_ended or time.monotonic()) - self._began

    @property
    def age(self) -> float:
        """The seconds since the plugin had its job."""
        return max(time.monotonic() - self._began - self.waited, 0.0)

    def _time_left(self) -> float:
        return max(self._began + self.job.time_limit - time.monotonic(), 0.01)

    def _prepare(self, pose: Callable[[Job], Job]) -> list[str]:
        job = pose(self.job)
        if self.stopping:
            return []
        self._wait_ended, self.posed = time.monotonic(), True
        path = self._backend.call(self._hook, job=replace(job, time_limit=self._time_left())) or job.path
        job = replace(job, path=Path(path), time_limit=self._time_left())
        self._hook = "schedport_parser"
        self._parse = self._backend.call(self._hook, job=job) or self._parse
        self._hook = "schedport_command"
        command = [str(word) for word in self._backend.call(self._hook, job=job) or ()]
        if not command:
            raise ValueError("it returned no command line")
        return command

    def poll(self) -> list[Event]:
        if self.ended:
            return []
        if self.process is None:
            return self._launch() if self._preparing.done(wait=0.002) else []
        lines = self.process.poll()
        self.ended = self.process.exit is not None
        events: list[Event] = []
        try:
            for line in lines:
                events += self._parse(line)
        except (Exception, SystemExit) as error:
            events.append(Failure(str(self._backend.fault("its parser", error))))
        limit = self.job.memory_limit
        if limit and self.process.memory > limit and not self.stopping:
            used, allowed = self.process.memory >> 20, limit >> 20
            events.append(Failure(f"it used {used} MB, over the limit of {allowed} MB", Status.MEMOUT))
        return events

    def _launch(self) -> list[Event]:
        try:
            self.process = Supervised(self._preparing.result(), self._scratch, self.job.folder, self._log)
            return []
        except Unsupported as error:
            failure = Failure(str(error), Status.UNSUPPORTED)
        except (Exception, SystemExit) as error:
            cause = (
                self._backend.fault(self._hook, error) if self.posed else f"the lowering failed: {error!r}"
            )
            failure = Failure(str(cause))
        self._end_unlaunched()
        return [failure]

    def _end_unlaunched(self) -> None:
        self.ended = True
        self._wait_ended = self._wait_ended or time.monotonic()

    def stop(self, grace: float = GRACE_SECONDS) -> None:
        self.stopping = True
        if self.process:
            self.process.stop(grace)
        else:
            self._end_unlaunched()

    @property
    def died_of_signal(self) -> bool:
        return bool(self.process and self.process.exit and self.process.exit.code < 0)

    def crash(self) -> Failure | None:
        """Return why the process died, unless it ended well or because it was told to."""
        if not (self.process and self.process.exit) or self.stopping or self.process.exit.code == 0:
            return None
        code, errors = self.process.exit.code, self.process.last_errors
        cause = (
            f"it exited with code {code}" if code > 0 else f"it died of a signal ({signal.strsignal(-code)})"
        )
        exhausted = any(sign in line for line in errors for sign in _OUT_OF_MEMORY)
        return Failure(
            f"{cause}: {errors[-1]}" if errors else cause, Status.MEMOUT if exhausted else Status.ERROR
        )

    def remarks(self) -> list[str]:
        """Return what was unusual about the process."""
        process, remarks = self.process, []
        if self.stopping and not self.posed:
            remarks.append("its input was not ready yet")
        if process and process.output_bytes > LOG_LIMIT:
            remarks.append(f"it flooded its output with {process.output_bytes >> 20} MB")
        if process and process.killed:
            remarks.append("it ignored TERM and was killed")
        if process and process.exit and process.exit.strays:
            remarks.append(f"it left {process.exit.strays} process(es) behind, which were killed")
        return remarks
