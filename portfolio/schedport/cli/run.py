"""Solve a model on a portfolio of solvers, and print one checked answer.
Words after `--` go to the model's script."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from pathlib import Path

from schedport.cli.options import add_model_arguments, exit_code, model_source
from schedport.disk import DiskFull, writing_to
from schedport.finished import Run
from schedport.keeping import Files
from schedport.outputs import discard_stdout
from schedport.session import replan_request, run
from schedport.settings import load_settings
from schedport.supervision.clock import Clock

EXAMPLE = "schedport run model.py --solvers ace,choco --time-limit 30"

_SETTINGS = (
    "solvers",
    "time_limit",
    "gap",
    "cores",
    "memory_limit",
    "seed",
    "encoding",
    "lowered",
    "compare",
    "confirm",
    "all",
)


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument
    add("--solvers", metavar="A,B", help="the solvers to run (see `schedport solvers`)")
    add("--config", metavar="NAME|FILE", help="a preset (default, prove, xcsp) or a TOML file")
    add("--time-limit", metavar="SECONDS", type=float, help="wall time for the whole command (default 60)")
    add(
        "--gap",
        metavar="SHARE",
        help="end once the objective is proved this close to the optimum, such as 1%%",
    )
    add(
        "--cores",
        metavar="N",
        type=int,
        help="to divide among the solvers (default: all available)",
    )
    add("--memory-limit", metavar="SIZE", help="for each solver, such as 4G")
    add("--seed", metavar="N", type=int, help="the solvers' random seed (default 0)")
    add(
        "--compare",
        action="store_true",
        default=None,
        help="share nothing, and let each solver run to its end",
    )
    add("--lowered", action="store_true", default=None, help="give every solver the same XCSP3 file")
    add("--confirm", action="store_true", default=None, help="accept a proof only when two solvers make it")
    add("--all", action="store_true", default=None, help="list every solution of a model without objective")
    add("--json", action="store_true", help="print the result as JSON")
    add("--gantt", metavar="FILE", type=Path, help="draw the schedule: .png, .svg, .pdf or .html")
    add("--csv", metavar="FILE", type=Path, help="write the schedule for a spreadsheet")
    add("--table", metavar="FILE", type=Path, help="write a row for each task: .csv or .xlsx")
    add("--start-from", metavar="PLAN", type=Path, help="start from an earlier --table or --json result")
    add("--freeze-before", metavar="TIME", help="pin the work of that plan that starts before this time")
    add(
        "--stay-close",
        metavar="RANK",
        type=int,
        nargs="?",
        const=True,
        default=False,
        help="add the goal of changing that plan little: as the last goal, or with this rank",
    )
    add("--out", metavar="DIR", type=Path, help="keep the instance, the logs and the result here")


def main(args: Namespace) -> int:
    settings = load_settings(args.config, **{name: getattr(args, name) for name in _SETTINGS})
    source = model_source(args)
    files = Files(args.out, args.gantt, args.csv, args.table)
    earlier = replan_request(args.start_from, args.freeze_before, args.stay_close)
    clock = Clock.for_command(settings.time_limit)
    if args.json:
        finished = run(source, settings, clock, files, earlier)
    else:
        from schedport.display.progress import show_progress

        with show_progress() as on_tick:
            finished = run(source, settings, clock, files, earlier, on_tick)
    try:
        with writing_to("the standard output"):
            _show(finished, args.json)
    except DiskFull:
        discard_stdout()
        with redirect_stdout(sys.stderr):  # the last place where the schedule can still reach the user
            _show(finished, args.json)
        raise
    if finished.disk_full:
        raise finished.disk_full
    return exit_code(finished.result.status, finished.result.interrupted)


def _show(finished: Run, as_json: bool) -> None:
    if as_json:
        print(finished.result.to_json())
    else:
        from schedport.display.summary import print_result

        print_result(finished)
    sys.stdout.flush()
