"""Choose the solvers, with their options, that did best together in a campaign, and write them as a config.
It runs no solver. The gain over the best single solver is measured on instances that are left out."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from schedport.campaign.database import open_database
from schedport.campaign.suite import Suite, load_suite
from schedport.display.console import make_console, plain
from schedport.errors import InputError
from schedport.outputs import check_not_input, check_writable, write_file
from schedport.report.formats.terminal import print_report
from schedport.settings import load_settings, split_names
from schedport.tuning.findings import config_text, tuning_report
from schedport.tuning.replay import LOSSES
from schedport.tuning.selection import Selection
from schedport.tuning.tuner import tune

EXAMPLE = "schedport tune runs.db -o tuned.toml --cores 4 --family jobshop"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("db", metavar="DB", type=Path, help="a file written by `schedport bench`")
    add("-o", "--output", metavar="FILE.toml", type=Path, help="the config to write, for `run --config`")
    add("--cores", metavar="N", type=int, help="the cores of the portfolio (default: all available here)")
    add(
        "--by",
        choices=LOSSES,
        default="quality",
        help="the best schedule at the limit (default), the quickest proof, or the least primal integral",
    )
    add("--families", "--family", metavar="A,B", type=split_names, default=(), help="only these families")
    add("--solvers", metavar="A,B", type=split_names, default=(), help="choose among these names only")
    add("--variant", metavar="NAME", help="the formulation, if there are several (default: scheduling)")
    add("--time-limit", metavar="SECONDS", type=float, help="which runs to use (default: the longest limit)")
    add(
        "--suite", metavar="FILE", help="the campaign's suite, for a database that lacks its solvers' options"
    )


def main(args: Namespace) -> int:
    if args.model_args:
        raise InputError("`tune` runs no script, so it takes nothing after --")
    if args.output:
        _check_output(args.output, [args.db, args.suite])
    cores = load_settings(cores=args.cores).cores
    suite = load_suite(args.suite) if args.suite else Suite(Path())
    with open_database(args.db) as database:
        snapshot = database.snapshot()
    selection = Selection(args.families, args.solvers, args.variant, args.time_limit)
    tuning = tune(snapshot, selection, suite, cores, args.by)
    if args.output:
        write_file(args.output, config_text(tuning, args.db.name).encode())
    print_report(tuning_report(tuning, args.db.name))
    if args.output:
        ending = f"Wrote {args.output}, for `schedport run --config`."
    else:
        ending = "Give -o FILE.toml to write this portfolio as a config."
    make_console().print()
    make_console().print(plain(ending))
    return 0


def _check_output(output: Path, inputs: list[str | Path | None]) -> None:
    check_not_input(output, inputs)
    if output.suffix.lower() != ".toml":
        raise InputError(f"{output}: a config ends in .toml")
    check_writable(output)
