"""The loop of a campaign: keep the pool busy, and store each run as it ends."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from schedport.campaign.database import Database
from schedport.campaign.execution import Ending, Lost, Refused, timestamp
from schedport.campaign.forecast import Forecast, duration_text
from schedport.campaign.plan import Task
from schedport.campaign.pool import Pool
from schedport.campaign.record import Outcome, Record, Setup, answer_text
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.result import Status

# A run that takes its machine down, say by exhausting the memory, must not be tried for ever.
MOST_TRIES = 3


class Campaign:
    def __init__(
        self,
        tasks: Sequence[Task],
        database: Database,
        say: Callable[[str], None],
        retry_failed: bool = False,
    ) -> None:
        stored = {run.id: run for run in database.snapshot().runs}
        kept = [stored[task.setup.id] for task in tasks if task.setup.id in stored]
        self.finished = {run.id: run for run in kept if not (retry_failed and run.status is Status.ERROR)}
        self.waiting = [task for task in tasks if task.setup.id not in self.finished]
        self.total = len(tasks)
        self._database, self._say = database, say
        self._started: dict[Setup, float] = {}
        self._tries: Counter[Setup] = Counter()
        self._forecast = Forecast(self.finished.values())

    def run(self, pool: Pool, interrupted: Callable[[], bool]) -> None:
        """Return when every run is stored, or on an interruption. Raises `InputError`."""
        was_idle = False
        while (self.waiting or self._started) and not interrupted():
            self._fill(pool)
            if not self._started and not was_idle:
                threads = min(task.setup.cores for task in self.waiting)
                self._say(f"waiting for a worker with {threads} or more threads")
            was_idle = not self._started
            ended = pool.collect()
            # Outcomes first, so that a refusal, which ends the campaign, loses none.
            for task, ending in sorted(ended, key=lambda pair: not isinstance(pair[1], Outcome)):
                del self._started[task.setup]
                self._take(task, ending, pool.cores)

    def time_left(self, cores: int) -> str:
        now = time.monotonic()
        spent = [(task.setup, 0.0) for task in self.waiting]
        spent += [(setup, now - began) for setup, began in self._started.items()]
        if not (spent and cores):
            return ""
        expected, longest = map(duration_text, self._forecast.seconds_left(spent, cores))
        return f"about {expected} left" + ("" if expected == longest else f", {longest} at most")

    def _fill(self, pool: Pool) -> None:
        while (room := pool.room) > 0:
            place = next((i for i, task in enumerate(self.waiting) if task.setup.cores <= room), None)
            if place is None:
                return
            task = self.waiting.pop(place)
            pool.start(task)
            self._started[task.setup] = time.monotonic()
            self._tries[task.setup] += 1

    def _take(self, task: Task, ending: Ending, cores: int) -> None:
        if isinstance(ending, Refused) and ending.disk_full:
            raise _not_stored(task.setup.title, ending.reason)
        if isinstance(ending, Refused):
            raise InputError(
                f"the installation differs from the one that planned the campaign: {ending.reason}. "
                "Finished runs are kept."
            )
        if isinstance(ending, Lost):
            if self._tries[task.setup] < MOST_TRIES:
                self._say(f"{task.setup.title}: {ending.reason}, and the run will start again")
                self.waiting.insert(0, task)
                return
            message = f"the run was cut short {MOST_TRIES} times; the last time, {ending.reason}"
            ending = Outcome(status=Status.ERROR, message=message, finished_at=timestamp())
        setup = {name: getattr(task.setup, name) for name in Setup.__dataclass_fields__}
        record = Record(**setup, **vars(ending))
        try:
            self._database.add(record)
        except DiskFull as error:
            answer = answer_text(record.status, record.objective)
            raise _not_stored(record.title, f"after {answer}, {error}") from None
        self.finished[record.id] = replace(record, solution=None)  # which can be large
        self._forecast.learn(record)
        self._announce(record, cores)

    def _announce(self, record: Record, cores: int) -> None:
        answer = answer_text(record.status, record.objective)
        left = self.time_left(cores)
        self._say(
            f"[{len(self.finished)}/{self.total}] {record.title}: {answer} in {record.seconds:.1f} s"
            + (f" ({left})" if left else "")
        )
        if record.status is Status.ERROR:
            for line in (record.message or "").splitlines():
                self._say(f"    {line}")


def _not_stored(title: str, reason: str) -> DiskFull:
    return DiskFull(
        f"{title}: {reason}. This run is not stored, and earlier ones are kept. "
        "Make room, and give the same command to go on."
    )
