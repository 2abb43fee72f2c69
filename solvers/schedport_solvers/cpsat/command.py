"""The program's arguments, and its steps from the model's file to the status line."""

import time
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from pathlib import Path

from sched_model.model import Model
from sched_model.solutions import read_values
from schedport_solvers.cpsat.engine import Engine, Solution, parameter_fault
from schedport_solvers.cpsat.enumeration import enumerate_solutions
from schedport_solvers.cpsat.naming import has_name
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.search import Search
from schedport_solvers.cpsat.translation import Translation
from schedport_solvers.cpsat.whole import Options
from schedport_solvers.program import SolutionFile, argument_parser, read_model, say, say_solution
from schedport_xcsp.errors import FormatError
from schedport_xcsp.terms import Term, names_in, parse_term


def parser() -> ArgumentParser:
    result = argument_parser("Solve a model or an XCSP3 instance with CP-SAT.")
    result.add_argument("--all", action="store_true", help="list every solution")
    result.add_argument(
        "--distinct-on", type=Path, help="a file of terms, one a line, that tell solutions apart"
    )
    result.add_argument("--parameters", default="", help="CP-SAT parameters, in text format, over ours")
    result.add_argument("--lns", action=BooleanOptionalAction, help="force our neighbourhoods on or off")
    result.add_argument("--log", action="store_true", help="print CP-SAT's log as comment lines")
    return result


def main(argv: Sequence[str] | None = None) -> None:
    arguments = parser().parse_args(argv)
    deadline = time.monotonic() + arguments.time_limit
    try:
        if arguments.parameters and (fault := parameter_fault(arguments.parameters)):
            raise FormatError(f"--parameters: {fault}")
        model = read_model(arguments)
        (list_all if arguments.all else optimise)(model, arguments, deadline)
    except (FormatError, OSError, UnicodeError) as error:
        say(f"s ERROR {error}")


def optimise(model: Model, arguments: Namespace, deadline: float) -> None:
    record = Record(model, arguments.bound)

    def log(text: str) -> None:
        with record.lock:
            say("\n".join(f"c {line}" for line in text.split("\n")))

    options = Options(
        deadline,
        workers=max(arguments.cores, 1),
        seed=arguments.seed,
        partnered=arguments.best_file is not None,
        lns=arguments.lns,
        parameters=arguments.parameters,
        on_log=log if arguments.log else None,
    )
    start = arguments.start and read_values(arguments.start.read_text(encoding="utf-8"), model)
    Search(model, record, SolutionFile(arguments.best_file, model), options).run(start)
    record.conclude()


def list_all(model: Model, arguments: Namespace, deadline: float) -> None:
    if model.objective is not None:
        raise FormatError("--all needs an instance without an objective")
    terms: list[Term] = list(model.decisions())
    if arguments.distinct_on is not None:
        terms = [parse_term(line) for line in arguments.distinct_on.read_text(encoding="utf-8").splitlines()]
    if unknown := {name for term in terms for name in names_in(term) if not has_name(model, name)}:
        raise FormatError(f"--distinct-on names {min(unknown)!r}, which is not a variable")
    translation = Translation(model, terms)
    found = 0

    def show(solution: Solution) -> None:
        nonlocal found
        found += 1
        say_solution(translation.decode(solution), None)

    if enumerate_solutions(Engine(translation), translation.watched, deadline, show):
        say("s UNSATISFIABLE")
    else:
        say("s SATISFIABLE" if found else "s UNKNOWN")
