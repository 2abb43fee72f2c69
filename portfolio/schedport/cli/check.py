"""Check a plan against a model, and name every statement that it breaks.
For an XCSP3 instance, check a solution, and name the first constraint that it violates.
The exit code is 0 if it is valid, 1 if it is not, 2 for bad input, and 3 if that could not be decided."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from sched_tables import is_table_file
from schedport.cli import INTERRUPTED
from schedport.errors import InputError
from schedport_models import family_names

EXAMPLE = "schedport check factory.py plan.xlsx --data orders.xlsx"

INVALID, UNDECIDED = 1, 3


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a Python script, a family's name, or an XCSP3 file")
    add(
        "plan",
        metavar="PLAN",
        type=Path,
        help="a --table or a JSON result; for XCSP3, a result, an <instantiation> or a log with v lines",
    )
    add("--data", metavar="FILE", help="the data of a script or a family")
    add("--variant", metavar="NAME", help="a script's variant; for a family, scheduling or classical")
    add("--time-limit", metavar="SECONDS", type=float, help="wall time for a plan's check (default 60)")
    add("--json", action="store_true", help="print the verdict on a plan as JSON")


def main(args: Namespace) -> int:
    is_family = args.model in family_names() and not Path(args.model).is_file()
    if is_family or args.model.lower().endswith(".py"):
        return _check_plan(args)
    if is_table_file(args.model) or is_table_file(args.plan):
        raise InputError(f"a table is checked against a script or a family, which comes first: {EXAMPLE}")
    if args.data or args.variant or args.json:
        raise InputError("--data, --variant and --json are for the plan of a script or a family")
    from schedport.cli.check_xcsp3 import check_solution

    return 0 if check_solution(Path(args.model), args.plan) else INVALID


def _check_plan(args: Namespace) -> int:
    from schedport.cli.options import model_source
    from schedport.display.verdict import print_verdict
    from schedport.plans.checking import check_plan
    from schedport.plans.drafting import Plan
    from schedport.session import scratch_folder
    from schedport.settings import load_settings
    from schedport.supervision.clock import Clock

    settings = load_settings(None, time_limit=args.time_limit)
    source, plan, clock = model_source(args), Plan.of(args.plan), Clock.for_command(settings.time_limit)
    with clock.catching_signals(), scratch_folder() as scratch:
        verdict = check_plan(source, plan, settings, clock, scratch)
    if args.json:
        print(json.dumps(verdict.to_dict()))
    else:
        print_verdict(verdict)
    return INTERRUPTED if clock.interrupted else {True: 0, False: INVALID, None: UNDECIDED}[verdict.valid]
