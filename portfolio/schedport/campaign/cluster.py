"""A pool of Dask workers. Each thread of a worker stands for a core.

Dask counts a task as one thread, whatever its processes use, so we place each run on a worker ourselves.
"""

import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from schedport.campaign.execution import Ending, Execution, Lost, Refused
from schedport.campaign.plan import Task
from schedport.campaign.pool import TICK_SECONDS
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.supervision.process import wait_for

_CONNECT_SECONDS = 15
_DASK_LOGGERS = ("distributed", "tornado", "asyncio")


@dataclass(frozen=True)
class _Placed:
    task: Task
    worker: str
    future: Any


class ClusterPool:
    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        """Raises `InputError` when Dask is not installed, or no scheduler answers."""
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("--scheduler needs Dask. Run `pip install 'schedport[cluster]'`.") from None
        self._address, self._warn = address, warn
        self._placed: list[_Placed] = []
        self._threads: dict[str, int] = {}
        self._unfit: set[str] = set()
        with ExitStack() as opened:
            opened.enter_context(_dask_silenced())
            try:
                # A client that meets a malformed address hangs when it is collected.
                distributed.comm.get_address_host_port(address)
                self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(f"{address}: no Dask scheduler answers: {error}") from None
            opened.callback(self._disconnect)
            self._count_workers()
            self._opened = opened.pop_all()

    @property
    def cores(self) -> int:
        return sum(self._threads.values())

    @property
    def room(self) -> int:
        return max(self._free().values(), default=0)

    def start(self, task: Task) -> None:
        free = self._free()
        worker = max(free, key=free.__getitem__)
        key = f"schedport-{uuid.uuid4().hex}"
        parcel = pickle.dumps(task.pack())
        with self._reaching_scheduler(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # the parcel is the graph
            future = self._client.submit(execute, parcel, key, key=key, workers=[worker])
        self._placed.append(_Placed(task, worker, future))

    def collect(self) -> list[tuple[Task, Ending]]:
        time.sleep(TICK_SECONDS)
        self._count_workers()
        ended = []
        for placed in list(self._placed):
            if ending := self._ending(placed):
                self._placed.remove(placed)
                placed.future.release()
                ended.append((placed.task, ending))
        return ended

    def close(self) -> None:
        self._opened.close()

    def _disconnect(self) -> None:
        with suppress(InputError), self._reaching_scheduler():
            self._client.close()

    @contextmanager
    def _reaching_scheduler(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Without its scheduler, a client raises any of these, or else a bare Exception once it is closed.
            if isinstance(error, OSError | RuntimeError | AttributeError) or self._client.status != "running":
                raise InputError(f"{self._address}: the scheduler is gone. Finished runs are kept.") from None
            raise

    def _free(self) -> dict[str, int]:
        free = dict(self._threads)
        for placed in self._placed:
            if placed.worker in free:
                free[placed.worker] -= placed.task.setup.cores
        return free

    def _count_workers(self) -> None:
        with self._reaching_scheduler():
            threads = self._client.nthreads(callback_timeout=8 * _CONNECT_SECONDS)
        self._threads = {worker: count for worker, count in threads.items() if worker not in self._unfit}

    def _ending(self, placed: _Placed) -> Ending | None:
        if not placed.future.done():
            gone = placed.worker not in self._threads and placed.worker not in self._unfit
            return Lost(f"the worker {placed.worker} left") if gone else None
        try:
            ending: Ending = pickle.loads(placed.future.result(timeout=_CONNECT_SECONDS))
        except Exception as error:
            if placed.future.status != "error" or type(error).__name__ == "KilledWorker":
                return Lost(f"the worker {placed.worker} left")
            ending = Refused(f"{type(error).__name__}: {error}")
        if not isinstance(ending, Refused):
            return ending
        self._unfit.add(placed.worker)
        self._threads.pop(placed.worker, None)
        if not self._threads:
            return Refused(f"on the worker {placed.worker}, {ending.reason}", ending.disk_full)
        self._warn(f"the worker {placed.worker} gets no more runs: {ending.reason}")
        return Lost("its worker was unfit")


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask's own threads log a traceback for each lost connection. We report what matters in one line."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _dask_logger_names())}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _dask_logger_names() -> list[str]:
    """Dask gives some of its loggers a level of their own, so their parent's is not enough."""
    return [name for name in logging.root.manager.loggerDict if name.partition(".")[0] in _DASK_LOGGERS]


def execute(parcel: bytes, key: str) -> bytes:
    """Make a run on a worker. Both ways it is bytes, which Dask does not search for tasks."""
    worker = import_module("distributed").get_worker()
    try:
        execution = Execution(pickle.loads(parcel))
    except DiskFull as error:
        return pickle.dumps(Refused(str(error), disk_full=True))
    with closing(execution):
        while _wanted(worker, key):
            wait_for([execution.process], TICK_SECONDS)
            if ending := execution.poll():
                return pickle.dumps(ending)
    return pickle.dumps(Lost("its worker was shut down"))


def _wanted(worker: Any, key: str) -> bool:
    """Dask cannot stop a thread: when the campaign dies, it only marks the task as cancelled."""
    with suppress(KeyError):
        return worker.state.tasks[key].state != "cancelled" and worker.status.name not in (
            "closing",
            "closed",
        )
    return False
