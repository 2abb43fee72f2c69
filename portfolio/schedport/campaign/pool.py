"""Where runs take place, and the pool of this machine's cores."""

from typing import Protocol

from schedport.campaign.execution import Ending, Execution
from schedport.campaign.plan import Task
from schedport.supervision.process import wait_for

TICK_SECONDS = 0.25


class Pool(Protocol):
    @property
    def cores(self) -> int:
        """The cores of the whole pool, busy or not."""

    @property
    def room(self) -> int:
        """The most cores that a run could have if it started now."""

    def start(self, task: Task) -> None: ...

    def collect(self) -> list[tuple[Task, Ending]]:
        """Wait for a tick at most, and return the runs that have ended."""

    def close(self) -> None:
        """End the runs that are under way."""


class LocalPool:
    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._running: dict[Execution, Task] = {}

    @property
    def room(self) -> int:
        return self.cores - sum(task.setup.cores for task in self._running.values())

    def start(self, task: Task) -> None:
        self._running[Execution(task.pack())] = task

    def collect(self) -> list[tuple[Task, Ending]]:
        wait_for([execution.process for execution in self._running], TICK_SECONDS)
        ended = []
        for execution in list(self._running):
            if ending := execution.poll():
                ended.append((self._running.pop(execution), ending))
                execution.close()
        return ended

    def close(self) -> None:
        while self._running:
            self._running.popitem()[0].close()
