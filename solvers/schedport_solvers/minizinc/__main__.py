"""Solve an XCSP3 instance through MiniZinc, and print the competition protocol."""

import os
import re
import signal
import subprocess
import time
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from schedport_solvers.minizinc.converter import NARROW_LIMIT, WIDE_LIMIT, model_text
from schedport_solvers.program import argument_parser, run_program, say
from schedport_xcsp.errors import FormatError
from schedport_xcsp.reader import read_instance

# Without restarts Gecode stays with its first poor choices. Growing ones keep the search complete.
_SEARCH = "restart_geometric(1.5, 100)"
_COST = re.compile(r"<instantiation cost='(-?\d+)'")
_OVERFLOW = re.compile(r"out of limits|invalid integer literal|integer overflow", re.IGNORECASE)
_NO_MEMORY = re.compile(r"bad_alloc|memory exhausted|out of memory", re.IGNORECASE)
_ERROR = re.compile(r"error|exception", re.IGNORECASE)
_LONGEST_MILLISECONDS = 2**31 - 10_000  # MiniZinc adds a margin of its own, in 32 bits


def main() -> None:
    started = time.monotonic()
    parser = argument_parser(__doc__)
    parser.allow_abbrev = False
    parser.epilog = "Any other option goes to MiniZinc."
    parser.add_argument("--minizinc", default="minizinc", help="the MiniZinc executable")
    parser.add_argument("--solver", help="a solver's id or tag (default: MiniZinc's default)")
    parser.add_argument("--wide-integers", action="store_true", help="the solver has 64-bit integers")
    parser.add_argument("--scratch", type=Path, help="where to make the temporary folder")
    args, extra = parser.parse_known_args()
    try:
        instance = read_instance(args.instance)
    except FormatError as error:
        say(f"s ERROR {error}")
        return
    text = model_text(instance, WIDE_LIMIT if args.wide_integers else NARROW_LIMIT, args.bound, _SEARCH)
    with TemporaryDirectory(prefix="minizinc-", dir=args.scratch) as folder:
        model = Path(folder, "model.mzn")
        model.write_text(text, encoding="utf-8")
        seconds = args.time_limit - (time.monotonic() - started)
        _solve([*_command(args, seconds, optimising=bool(instance.objective)), *extra, str(model)], folder)


def _command(args: Namespace, seconds: float, optimising: bool) -> list[str]:
    milliseconds = int(min(max(seconds * 1000, 1), _LONGEST_MILLISECONDS))
    return [
        args.minizinc,
        *(["--solver", args.solver] if args.solver else []),
        "--no-half-reifications",  # see INDICATOR; the library's own decompositions are as exposed
        *["--time-limit", str(milliseconds)],
        *(["--intermediate"] if optimising else []),
        *(["--parallel", str(args.cores)] if args.cores > 1 else []),
        *(["--random-seed", str(args.seed)] if args.seed else []),
    ]


def _solve(command: list[str], folder: str) -> None:
    try:
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "TMPDIR": folder},
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        say(f"s ERROR cannot start {command[0]}: {error.strerror}")
        return
    transcript = Transcript()

    def stop(*_: object) -> None:
        transcript.stopped = True
        child.terminate()  # MiniZinc passes it on to its solver, which is in another process group

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, stop)
    with child:
        try:
            transcript.relay(child.stdout or ())
        except BaseException:
            child.terminate()
            raise
    say(f"s {transcript.status(child.returncode)}")


class Transcript:
    """What MiniZinc has printed so far."""

    def __init__(self) -> None:
        self.stopped = False
        self._solved = self._optimising = False
        self._mark = ""
        self._errors: list[str] = []

    def relay(self, lines: Iterable[str]) -> None:
        for line in map(str.strip, lines):
            if line.startswith("<instantiation"):
                cost = _COST.match(line)
                self._solved, self._optimising = True, bool(cost)
                say(f"o {cost[1]}\nv {line}" if cost else f"v {line}")
            elif line.startswith("=====") and line.endswith("====="):
                self._mark = line.strip("=") or "COMPLETE"
            elif line.strip("-"):
                say(f"c {line}")
                if not line.startswith(("Warning", "%")) and (self._errors or _is_trouble(line)):
                    self._errors.append(line[:200])

    def status(self, exit_code: int) -> str:
        reason = " ".join(self._errors[:3])
        if _OVERFLOW.search(reason):
            return f"UNSUPPORTED a number is too large for the solver: {reason}"
        if _NO_MEMORY.search(reason):
            return f"MEMOUT {reason}"
        if (exit_code or self._mark == "ERROR") and not self.stopped:
            return f"ERROR MiniZinc failed, with exit code {exit_code}. {reason}"
        if self._solved:
            return "OPTIMUM FOUND" if self._optimising and self._mark == "COMPLETE" else "SATISFIABLE"
        return "UNSATISFIABLE" if self._mark == "UNSATISFIABLE" else "UNKNOWN"


def _is_trouble(line: str) -> bool:
    return line.startswith("minizinc:") or any(p.search(line) for p in (_ERROR, _OVERFLOW, _NO_MEMORY))


if __name__ == "__main__":
    run_program(main)
