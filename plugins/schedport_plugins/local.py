"""Our own local search. It finds good schedules fast, and proves nothing."""

import json
from collections.abc import Iterable
from importlib.metadata import version
from importlib.util import find_spec

from schedport.plugin import CompetitionParser, Event, Job, Notice, Outlook, Parser, SolverInfo, hookimpl
from schedport_plugins.program import program_command


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [
        SolverInfo(
            "local",
            version("schedport"),
            installed=find_spec("numba") is not None,
            install_hint="Run `pip install numba`.",
            summary="local search for scheduling models",
            proves=False,
            parallel=True,
            follows_best=True,
            takes_model=True,
            follows_cores=True,
            takes_goals=True,
        )
    ]


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return program_command("schedport_solvers.local", job)


@hookimpl
def schedport_parser(job: Job) -> Parser:
    """The program adds two kinds of `d` line to the competition's protocol."""
    parse_usual = CompetitionParser()

    def parse(line: str) -> Iterable[Event]:
        if line.startswith("d OUTLOOK "):
            return [Outlook(**json.loads(line.removeprefix("d OUTLOOK ")))]
        if line.startswith("d WARNING "):
            return [Notice(line.removeprefix("d WARNING "))]
        return parse_usual(line)

    return parse
