"""One supervised command, as the host sees it."""

import fcntl
import os
import selectors
import signal
import socket
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

from schedport.disk import DiskFull, is_disk_full

GRACE_SECONDS = 1.0
LOG_LIMIT = 16 * 2**20
LONGEST_LINE = 2**26
_READ_SIZE = 2**20
_SAMPLE_SECONDS = 0.25
_RESCAN_SECONDS = 1.0
_WARDEN = Path(__file__).with_name("warden.py")


@dataclass(frozen=True)
class Exit:
    """`code` is negative for a signal. `strays` counts the processes that the command left behind."""

    code: int
    strays: int = 0


class _Stream:
    """A pipe that is read without blocking, as whole lines."""

    def __init__(self, pipe: IO[bytes] | None) -> None:
        assert pipe is not None
        self.pipe = pipe
        self.ended = False
        self._partial = bytearray()
        os.set_blocking(pipe.fileno(), False)
        with suppress(OSError, AttributeError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _READ_SIZE)

    def read(self, last: bool) -> bytes:
        """Return the complete lines that have arrived. With `last`, an unfinished one too."""
        chunk = b""
        with suppress(BlockingIOError):
            chunk = os.read(self.pipe.fileno(), _READ_SIZE)
            self.ended = not chunk
        cut = len(chunk) if last else chunk.rfind(b"\n") + 1
        if not (cut or last):
            self._partial += chunk[: LONGEST_LINE - len(self._partial)]
            return b""
        lines, self._partial = bytes(self._partial) + chunk[:cut], bytearray(chunk[cut:])
        return lines


class Supervised:
    """A running command and all its descendants. Call `poll` often until `exit` is set."""

    def __init__(
        self, command: Sequence[str], scratch: Path, cwd: Path | None = None, log: Path | None = None
    ) -> None:
        """`scratch` is the run's temporary folder, which the warden removes should the host be killed."""
        # Nothing may fail once the warden runs: it would take the closed line for the death of the host.
        self._log = log.open("ab", buffering=0) if log else None
        self._line, wardens_end = socket.socketpair()
        with wardens_end:
            arguments = [str(wardens_end.fileno()), str(scratch), str(Path(psutil.__file__).parent.parent)]
            self._warden = subprocess.Popen(
                [sys.executable, "-I", "-S", str(_WARDEN), *arguments, *command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                cwd=cwd,
                pass_fds=[wardens_end.fileno()],
                start_new_session=True,  # Ctrl-C reaches the host alone, which then stops us in order
            )
        self._line.setblocking(False)
        self._streams = _Stream(self._warden.stdout), _Stream(self._warden.stderr)
        self._tree: list[psutil.Process] = []
        self._started = self._sampled = self._scanned = time.monotonic()
        self._kill_at: float | None = None
        self._terminated = False
        self.paused = False
        self.exit: Exit | None = None
        self.killed = False
        self.log_error: DiskFull | None = None
        self.output_bytes = 0
        self.last_errors: deque[str] = deque(maxlen=20)
        self.memory = self.peak_memory = 0
        self.cpu_seconds = 0.0

    def descriptors(self) -> list[int]:
        """Return what to wait on for news."""
        return [self._line.fileno(), *(stream.pipe.fileno() for stream in self._streams if not stream.ended)]

    def poll(self) -> list[str]:
        """Return the new lines of output, and update the measures and `exit`."""
        report = None
        with suppress(BlockingIOError):
            try:
                report = self._line.recv(256)
            except ConnectionResetError:  # it ended without reading our request to kill
                report = b""
        lines = self._read(last=report is not None)
        if report is not None:
            self._finish(report)
        elif self._kill_at is not None and time.monotonic() >= self._kill_at:
            self.kill()
        else:
            self._watch()
        return lines

    def stop(self, grace: float = GRACE_SECONDS) -> None:
        """Send TERM to the whole tree, and KILL after the grace. Output is still read meanwhile."""
        if self._kill_at is None and self.exit is None:
            self._kill_at = time.monotonic() + grace
            self._terminate()
            self.set_paused(False)  # or it could not act on TERM

    def set_paused(self, paused: bool) -> None:
        """Halt the whole tree, or let it go on. It keeps its memory, and KILL still ends it."""
        is_ending = self._kill_at is not None or self.killed
        if paused != self.paused and self.exit is None and not (paused and is_ending):
            self.paused = paused
            self._scan()
            self._signal_tree(signal.SIGSTOP if paused else signal.SIGCONT)

    def _signal_tree(self, number: signal.Signals) -> None:
        for process in self._tree:
            with suppress(psutil.Error):
                process.send_signal(number)

    def kill(self) -> None:
        if not self.killed and self.exit is None:
            self.killed = True
            self.set_paused(False)  # the warden would wait for a command that was halted at its birth
            with suppress(OSError):
                self._line.send(b"k")

    def close(self) -> None:
        """End the tree at once, and wait until it is gone."""
        self.kill()
        while self.exit is None:
            wait_for([self], 0.05)
            self.poll()

    def _terminate(self) -> None:
        self._scan()
        for process in self._tree:
            with suppress(psutil.Error):
                process.terminate()
                self._terminated = True

    def _read(self, last: bool) -> list[str]:
        lines: list[str] = []
        for stream in self._streams:
            chunk = stream.read(last)
            if self._log and chunk and self.output_bytes < LOG_LIMIT:
                self._write_log(self._log, chunk[: LOG_LIMIT - self.output_bytes])
            self.output_bytes += len(chunk)
            new = chunk.decode(errors="replace").splitlines()
            if stream is self._streams[1]:
                self.last_errors.extend(line[:300] for line in new[-20:] if _may_tell_cause(line))
            lines += new
        return lines

    def _write_log(self, log: IO[bytes], chunk: bytes) -> None:
        """A failure is only noted, so that the output, which may hold a solution, is still read."""
        try:
            while chunk:  # the write that fills the disk is cut short, and only the next one fails
                chunk = chunk[log.write(chunk) :]
        except OSError as error:
            if is_disk_full(error):
                self.log_error = DiskFull.at(log.name, error.strerror)

    def _scan(self) -> None:
        self._scanned = time.monotonic()
        with suppress(psutil.Error):
            self._tree = psutil.Process(self._warden.pid).children(recursive=True)

    def _watch(self) -> None:
        now = time.monotonic()
        if self._kill_at is not None and not self._terminated:
            self._terminate()  # the command had not started yet when it was asked to stop
        if now - self._sampled < min(_SAMPLE_SECONDS, max(0.05, (now - self._started) / 4)):
            return
        self._sampled = now
        if not self._tree or now - self._scanned >= min(_RESCAN_SECONDS, (now - self._started) / 2):
            self._scan()
            if self.paused:  # a process may have been born just as the others were halted
                self._signal_tree(signal.SIGSTOP)
        memory, cpu = 0, 0.0
        for process in self._tree:
            with suppress(psutil.Error), process.oneshot():
                memory += process.memory_info().rss
                cpu += sum(process.cpu_times()[:4])
        self.memory, self.peak_memory = memory, max(memory, self.peak_memory)
        self.cpu_seconds = max(cpu, self.cpu_seconds)

    def _finish(self, report: bytes) -> None:
        warden_code = self._warden.wait()
        if report:
            code, strays, cpu = report.split()
            self.exit = Exit(int(code), int(strays))
            self.cpu_seconds = max(float(cpu), self.cpu_seconds)
        else:
            self.exit = Exit(warden_code)
            for process in self._tree:  # the warden itself was killed
                with suppress(psutil.Error):
                    process.kill()
        self.memory = 0
        for resource in (self._line, self._log, *(stream.pipe for stream in self._streams)):
            if resource:
                resource.close()


def _may_tell_cause(line: str) -> bool:
    """Java opens its stderr with the options that it took from the environment, which is no error."""
    return bool(line.strip()) and not line.startswith(("Picked up ", "NOTE: Picked up "))


def wait_for(processes: Iterable[Supervised], seconds: float) -> None:
    """Sleep until one of the processes has news, or the time is over."""
    with selectors.DefaultSelector() as selector:
        for process in processes:
            for descriptor in process.descriptors():
                selector.register(descriptor, selectors.EVENT_READ)
        selector.select(max(seconds, 0))
