"""The parent of one supervised command: `warden.py LINE_FD SCRATCH PSUTIL_PATH COMMAND...`.

On Linux it adopts the command's orphans, so even a process that detaches stays in its tree. It kills that
tree when the command ends, when the host asks, and when the host dies, which closes the line. It runs
without `site` and imports little, as each solver's start waits for it.
"""

import os
import select
import signal
import sys
import time

_PR_SET_CHILD_SUBREAPER = 36


def main() -> None:
    line, scratch, psutil_path, *command = sys.argv[1:]
    lifeline = os.dup(int(line))  # a low number, as `select` needs, and not inherited by the command
    os.close(int(line))
    sys.path.append(psutil_path)
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    woken, wake = os.pipe()
    os.set_blocking(wake, False)
    signal.set_wakeup_fd(wake)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    try:
        child = os.posix_spawnp(command[0], command, os.environ, setpgroup=0, setsigdef=[signal.SIGPIPE])
    except OSError as error:
        print(f"cannot start {command[0]}: {error.strerror}", file=sys.stderr)
        os.write(lifeline, b"127 0 0")
        return
    code, host_alive = _wait(child, lifeline, woken)
    strays = _kill_descendants(child)
    if host_alive:
        cpu = os.times()
        os.write(lifeline, f"{code} {strays} {cpu.children_user + cpu.children_system}".encode())
    else:
        import shutil

        shutil.rmtree(scratch, ignore_errors=True)


def _wait(child: int, lifeline: int, woken: int) -> tuple[int, bool]:
    """Return the child's exit code, and whether the host still lives."""
    while True:
        pid, status = os.waitpid(-1, os.WNOHANG)
        if pid == child:
            return os.waitstatus_to_exitcode(status), True
        if pid == 0:
            if lifeline in select.select([lifeline, woken], [], [])[0]:
                return -signal.SIGKILL, bool(os.read(lifeline, 1))
            os.read(woken, 4096)


def _kill_descendants(child: int) -> int:
    """Kill and reap all that is left, and return how many processes that was besides the child."""
    killed: set[int] = set()
    while True:
        try:
            if os.waitpid(-1, os.WNOHANG)[0]:
                continue
        except ChildProcessError:
            return len(killed - {child})
        from contextlib import suppress

        import psutil

        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                process.kill()
                killed.add(process.pid)
        time.sleep(0.005)


if __name__ == "__main__":
    main()
