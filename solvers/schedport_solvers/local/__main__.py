"""`python -m schedport_solvers.local INSTANCE`, or `--compile` to fill the cache of kernels."""

import gc
import os
import signal
import sys
import time
import traceback
from argparse import Namespace
from pathlib import Path
from threading import Event, Lock, Thread

from sched_model.model import Model
from schedport_solvers.local.publisher import Publisher
from schedport_solvers.local.ranked.rounds import Rounds
from schedport_solvers.local.run import Run, Settings
from schedport_solvers.local.translation import Translation
from schedport_solvers.program import argument_parser, read_model, run_program, say, say_solution
from schedport_xcsp.collector import collect_rarely
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Values

_LAST_WORDS_SECONDS = 0.8
"""How long a run may take to print its best once it is told to end. The host kills after a second."""


class _Program:
    """The work is done in a thread, so that neither a compilation nor CP-SAT can delay the end."""

    def __init__(self, options: Namespace) -> None:
        self._options = options
        self._end = time.monotonic() + options.time_limit
        self._stopping, self._output = Event(), Lock()
        self._is_signalled = self._has_status = self._has_solution = False
        self._code = 0

    def main(self) -> int:
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: setattr(self, "_is_signalled", True))
        worker = Thread(target=self._work, daemon=True)
        worker.start()
        while worker.is_alive() and not self._is_signalled and time.monotonic() < self._end:
            worker.join(0.05)
        self._stopping.set()
        worker.join(_LAST_WORDS_SECONDS)
        self._output.acquire()  # for good: no line may be cut short by the exit
        if not self._has_status:
            say("s SATISFIABLE" if self._has_solution else "s UNKNOWN")
        return self._code

    def _work(self) -> None:
        try:
            run_program(self._solve)
        except Exception as error:
            if not isinstance(error, FormatError | OSError):
                traceback.print_exc()
            self._has_status, self._code = True, 1
            say(f"s ERROR {' '.join(str(error).split()) or type(error).__name__}")

    def _solve(self) -> None:
        try:
            gc.disable()  # reading and lifting make millions of objects, and no garbage
            search = self._search_for(read_model(self._options, takes_goals=True))
            gc.freeze()
            gc.enable()
            search.run()
        except Exception:
            self._has_status = True
            raise

    def _search_for(self, model: Model) -> Run | Rounds:
        options = self._options
        settings = Settings(
            self._end,
            options.cores,
            options.seed,
            options.patience,
            options.start,
            options.best_file,
            options.cores_file,
        )
        if model.later_goals:
            return Rounds(model, settings, self._stopping, self._emit, self._tell)
        translation = Translation(model)
        publisher = Publisher(translation, options.bound, self._emit)
        return Run(translation, publisher, settings, self._stopping, self._tell)

    def _tell(self, line: str) -> None:
        with self._output:
            say(line)

    def _emit(self, values: Values, objective: int | None) -> None:
        with self._output:
            say_solution(values, objective)
            self._has_solution = True


def _compile(target: Path | None = None) -> None:
    from schedport_solvers.local.compiling import ahead

    ahead.compile_all()
    if target:
        ahead.export(target)


def main() -> None:
    # NumPy's linear algebra would start a thread for each core, and is never used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_rarely()
    if sys.argv[1:2] == ["--compile"] and len(sys.argv) <= 3:
        _compile(*map(Path, sys.argv[2:]))
        return
    parser = argument_parser(
        "Local search for scheduling models. With --compile [COPY_TO] alone, fill the kernel cache."
    )
    parser.add_argument(
        "--patience",
        type=float,
        default=1.0,
        help="scales the wait before a stalled search ends; inf never ends it",
    )
    parser.add_argument("--cores-file", type=Path, help="holds the number of threads that may run now")
    os._exit(_Program(parser.parse_args()).main())  # threads may be compiling, and cannot be joined


if __name__ == "__main__":
    main()
