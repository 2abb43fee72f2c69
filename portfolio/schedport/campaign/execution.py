"""One run in a supervised process of its own, on the machine that has the parcel."""

import pickle
import shutil
import signal
import socket
import sys
import time
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import TypeAlias

from schedport.campaign.plan import Parcel
from schedport.campaign.record import Outcome
from schedport.disk import HELPER_EXIT_CODE, make_temporary_folder
from schedport.errors import InputError
from schedport.outputs import reporting_failure
from schedport.result import Status
from schedport.supervision.process import Supervised

PARCEL, ENDING, MODEL_FOLDER = "parcel.pickle", "ending.pickle", "model"
_OVERRUN_SECONDS = 120.0
_SENT_FROM_OUTSIDE = (signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


@dataclass(frozen=True)
class Lost:
    """The run was cut short from outside, so it says nothing of the model or the solver."""

    reason: str


@dataclass(frozen=True)
class Refused:
    """The machine is unfit: its installation differs from the run's identity, or its disk is full."""

    reason: str
    disk_full: bool = False


Ending: TypeAlias = Outcome | Lost | Refused


class Execution:
    """Call `poll` until it gives an ending, then `close`. If we die, the warden ends the run."""

    def __init__(self, parcel: Parcel) -> None:
        self._began = time.monotonic()
        self._patience = parcel.settings.time_limit + _OVERRUN_SECONDS
        self._folder = make_temporary_folder("schedport-bench-")
        try:
            with reporting_failure(self._folder, "start a run there"):
                self.process = self._start(parcel)
        except InputError:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise

    def _start(self, parcel: Parcel) -> Supervised:
        for name, content in parcel.files.items():
            copy = self._folder / MODEL_FOLDER / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
        (self._folder / PARCEL).write_bytes(pickle.dumps(replace(parcel, files={})))
        command = [sys.executable, "-P", "-m", "schedport.campaign.child", str(self._folder)]
        return Supervised(command, self._folder)

    def poll(self) -> Ending | None:
        self.process.poll()
        seconds = round(time.monotonic() - self._began, 3)
        if self.process.exit is None:
            if seconds > self._patience:
                self.process.kill()
            return None
        ending = self._ending(self.process.exit.code, seconds)
        if not isinstance(ending, Outcome):
            return ending
        cpu_seconds = round(self.process.cpu_seconds, 2)
        return replace(ending, cpu_seconds=cpu_seconds, host=socket.gethostname(), finished_at=timestamp())

    def close(self) -> None:
        self.process.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _ending(self, code: int, seconds: float) -> Ending:
        if code == 0:
            ending: Ending = pickle.loads((self._folder / ENDING).read_bytes())
            return ending
        if code == HELPER_EXIT_CODE and self.process.last_errors:
            return Refused(self.process.last_errors[-1], disk_full=True)
        if self.process.killed:
            cause = f"the run was killed {_OVERRUN_SECONDS:g} s after its time limit"
        elif -code in _SENT_FROM_OUTSIDE:
            return Lost(f"it got {signal.Signals(-code).name}")
        else:
            cause = ": ".join(
                [f"the run's process ended with code {code}", *list(self.process.last_errors)[-1:]]
            )
        return Outcome(status=Status.ERROR, seconds=seconds, message=cause)


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
