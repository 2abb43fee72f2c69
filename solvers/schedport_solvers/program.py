"""What our solver programs share: their arguments, their output, and the host's best solution."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from sched_model.model import Model
from sched_model.solutions import read_values
from sched_model.storage import load_model
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.limits import MAX_DEPTH
from schedport_xcsp.solutions import solution_text

_FRAMES_PER_LEVEL = 20


def argument_parser(
    description: str, takes: str = "an XCSP3 file, or a model as a .json file"
) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("instance", type=Path, help=takes)
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--cores", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=Path, help="an <instantiation> to start from")
    parser.add_argument("--bound", type=int, help="accept only solutions at least this good")
    parser.add_argument("--best-file", type=Path, help="where better solutions of other solvers appear")
    return parser


def allow_deep_terms() -> None:
    """Let a translation recurse through the deepest term that the reader accepts."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_LEVEL * MAX_DEPTH))


def read_model(arguments: Namespace, takes_goals: bool = False) -> Model:
    """Return the model that the program is to solve. Raises `FormatError` or `Unsupported`."""
    model = load_model(arguments.instance)
    if model.later_goals and not takes_goals:
        raise Unsupported("it takes one goal at a time; `schedport run` gives it ranked goals in turn")
    return model


def as_model(problem: Model | Instance) -> Model:
    """Return a model as it is, and an XCSP3 instance as the model that says the same."""
    return problem if isinstance(problem, Model) else Model.of(problem)


def say(line: str) -> None:
    """Print a line of the competition protocol in one piece, at once."""
    sys.stdout.write(line + "\n")
    sys.stdout.flush()


def say_solution(values: Values, objective: int | None) -> None:
    claim = "" if objective is None else f"o {objective}\n"
    say(f"{claim}v {solution_text(values)}")


def run_program(main: Callable[[], None]) -> None:
    """Run a solver's main function, and turn its refusals into status lines."""
    try:
        main()
    except Unsupported as error:
        say(f"s UNSUPPORTED {error}")
    except MemoryError:
        say("s MEMOUT")


class SolutionFile:
    """A file that holds one solution, and that the host may replace at any time."""

    def __init__(self, path: Path | None, model: Model | Instance) -> None:
        self._path, self._model = path, as_model(model)
        self._seen: tuple[int, int] | None = None

    def news(self) -> dict[str, int] | None:
        """Return the solution, unless there is none or it has been returned before.

        It may hold any times for an absent interval, or none.
        """
        if self._path is None or not self._path.exists():
            return None
        status = self._path.stat()
        if (status.st_ino, status.st_mtime_ns) == self._seen:
            return None
        self._seen = status.st_ino, status.st_mtime_ns
        return read_values(self._path.read_text(encoding="utf-8"), self._model)
