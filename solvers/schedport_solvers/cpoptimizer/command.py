"""The program's arguments, and its steps from the model's file to the status line."""

import os
import signal
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress

import psutil
from docplex.cp.parameters import ALL_PARAMETER_NAMES
from docplex.cp.utils import CpoException

from sched_model.solutions import read_values
from schedport_solvers.cpoptimizer.search import new_solver, search
from schedport_solvers.cpoptimizer.translation import Translation
from schedport_solvers.program import allow_deep_terms, argument_parser, read_model, say
from schedport_xcsp.errors import FormatError

_SHORTEST_SECONDS = 0.01


def parser() -> ArgumentParser:
    result = argument_parser("Solve a model or an XCSP3 instance with CP Optimizer.")
    result.add_argument("--program", default="cpoptimizer", help="CP Optimizer's own program")
    result.add_argument(
        "--parameter",
        type=_parameter,
        action="append",
        default=[],
        help="NAME=VALUE, such as SearchType=Restart",
    )
    return result


def _parameter(text: str) -> tuple[str, object]:
    name, _, value = text.partition("=")
    if name not in ALL_PARAMETER_NAMES:
        raise ArgumentTypeError(f"CP Optimizer has no parameter {name!r}")
    for number in int, float:
        with suppress(ValueError):
            return name, number(value)
    return name, value


def main() -> None:
    allow_deep_terms()
    signal.signal(signal.SIGTERM, _stop)
    try:
        _solve(parser().parse_args())
    except (FormatError, OSError, UnicodeError, CpoException) as error:
        say(f"s ERROR {' '.join(str(error).split())}")
    finally:
        _end_child()


def _solve(arguments: Namespace) -> None:
    deadline = time.monotonic() + arguments.time_limit
    model = read_model(arguments)
    translation = Translation(model, arguments.bound)
    if arguments.start is not None:
        translation.start_from(read_values(arguments.start.read_text(encoding="utf-8"), model))
    parameters = {
        "TimeLimit": max(deadline - time.monotonic(), _SHORTEST_SECONDS),
        "Workers": max(arguments.cores, 1),
        "RandomSeed": arguments.seed % 2**31,
    }
    with new_solver(translation, arguments.program, parameters | dict(arguments.parameter)) as solver:
        search(translation, solver)


def _stop(*_: object) -> None:
    """All that is known has been printed already, so TERM needs no last words."""
    _end_child()
    os._exit(0)


def _end_child() -> None:
    """End the program that DOcplex has started for us. DOcplex may have no handle on it yet."""
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):
            child.kill()
            child.wait()
