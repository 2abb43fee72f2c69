"""List the solvers, with their versions and how to install those that are missing.
With --check, test each on tiny instances with known answers; the exit code is 1 when anything fails."""

import json
from argparse import ArgumentParser, Namespace
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.console import Console

from schedport.conformance import Check, Outcome, check_solver
from schedport.display.console import make_console, make_table, plain
from schedport.errors import InputError
from schedport.outputs import reporting_failure
from schedport.registry import Backend, Registry
from schedport.settings import load_settings

EXAMPLE = "schedport solvers --check ace choco"
FORMAT = 1
CHECK_FAILED = 1


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("names", metavar="SOLVER", nargs="*", help="only these solvers (default: all)")
    add("--check", action="store_true", help="run the conformance suite on each installed solver")
    add("--out", metavar="DIR", type=Path, help="with --check: keep each failing case's files and log here")
    add("--json", action="store_true", help="print the list as JSON")
    add("--config", metavar="NAME|FILE", help="also take the solvers that this config declares")


def main(args: Namespace) -> int:
    registry = Registry(load_settings(args.config).solver)
    names = dict.fromkeys(name for word in args.names for name in word.split(",") if name)
    find = registry.installed if args.check else registry.known
    backends = [find(name) for name in names] or list(registry.backends.values())
    if args.out is not None:
        _make_folder(args.out, args.check)
    console = make_console()
    if not args.json:
        _print_list(console, backends, registry.problems)
    checks: dict[str, list[Check]] = {}
    for backend in [each for each in backends if args.check and each.info.installed]:
        if args.json:
            checks[backend.name] = list(check_solver(backend, args.out))
        else:
            checks[backend.name] = _check_aloud(console, backend, args.out)
    if args.json:
        solvers = [_fields(backend, checks.get(backend.name)) for backend in backends]
        print(json.dumps({"format": FORMAT, "solvers": solvers, "problems": registry.problems}))
    failed = any(not check.passed for results in checks.values() for check in results)
    return CHECK_FAILED if failed or (args.check and registry.problems and not names) else 0


def _make_folder(out: Path, is_checking: bool) -> None:
    if not is_checking:
        raise InputError("--out keeps the cases that fail under --check, so it needs --check")
    with reporting_failure(out, "make the folder"):
        out.mkdir(parents=True, exist_ok=True)


def _fields(backend: Backend, checks: list[Check] | None) -> dict[str, Any]:
    fields = {**asdict(backend.info), "name": backend.name, "plugin": backend.plugin}
    if checks is not None:
        fields["checks"] = [{**asdict(check), "passed": check.passed} for check in checks]
    return fields


def _print_list(console: Console, backends: list[Backend], problems: list[str]) -> None:
    rows = [
        (
            backend.name,
            backend.info.version,
            plain("yes", "green") if backend.info.installed else plain("no", "red"),
            backend.info.summary,
        )
        for backend in backends
    ]
    console.print(make_table(["solver", "version", "installed", "method"], rows, left=4))
    for backend in backends:
        if not backend.info.installed:
            console.print(plain(f"{backend.name} is not installed. {backend.info.install_hint}", "yellow"))
    for problem in problems:
        console.print(plain(f"warning: {problem}", "yellow"))


def _check_aloud(console: Console, backend: Backend, out: Path | None) -> list[Check]:
    checks: list[Check] = []
    with console.status(plain(f"checking {backend.name}")) as status:
        for check in check_solver(backend, out):
            checks.append(check)
            status.update(plain(f"checking {backend.name}: {len(checks)} cases done"))
            if not check.passed:
                line = f"{backend.name}: {check.outcome} on '{check.case}': {check.message}"
                console.print(plain(line, "red"))
            if check.kept:
                console.print(plain(f"  its files and its log are in {check.kept}"))
    counts = Counter(check.outcome for check in checks)
    tally = ", ".join(f"{counts[outcome]} {outcome.lower()}" for outcome in Outcome if counts[outcome])
    verdict, colour = ("passed", "green") if all(check.passed for check in checks) else ("FAILED", "red")
    console.print(plain(f"{backend.name} {verdict}: {tally}", colour))
    if out is None and not all(check.passed for check in checks):
        console.print(plain("Add --out DIR to keep the files and the log of each case that fails."))
    return checks
