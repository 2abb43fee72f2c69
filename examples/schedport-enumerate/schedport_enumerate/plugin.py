"""The hooks. This file is all that you write for a solver that exists already."""

import json
import sys
from collections.abc import Iterator
from math import prod
from pathlib import Path

from schedport.plugin import Event, Found, Job, Parser, SolverInfo, Status, Unsupported, Verdict, hookimpl

MOST_ASSIGNMENTS = 100_000


@hookimpl
def schedport_solvers() -> list[SolverInfo]:
    return [SolverInfo("enumerate", version="1.0", summary="tries every assignment")]


@hookimpl
def schedport_prepare(job: Job) -> Path | None:
    if prod(domain.size for domain in job.instance.variables.values()) > MOST_ASSIGNMENTS:
        raise Unsupported(f"there are more than {MOST_ASSIGNMENTS:,} assignments to try")
    return None


@hookimpl
def schedport_command(job: Job) -> list[str]:
    return [sys.executable, str(Path(__file__).with_name("solver.py")), str(job.path)]


@hookimpl
def schedport_parser(job: Job) -> Parser:
    def parse(line: str) -> Iterator[Event]:
        word, _, rest = line.partition(" ")
        if word == "solution":
            yield Found(json.loads(rest))
        elif word == "verdict":
            yield Verdict(Status(rest))

    return parse
