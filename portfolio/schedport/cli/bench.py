"""Run a suite's instances, variants, encodings, solvers and seeds into a SQLite file.
The same command resumes a campaign that was cut short."""

import re
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from math import inf
from pathlib import Path

from schedport.campaign.best_known import Bounds, read_best_known
from schedport.campaign.cases import find_cases, select_cases
from schedport.campaign.cluster import ClusterPool
from schedport.campaign.database import open_database
from schedport.campaign.lock import exclusive
from schedport.campaign.loop import Campaign
from schedport.campaign.plan import Task, plan_tasks
from schedport.campaign.pool import LocalPool, Pool
from schedport.campaign.portfolios import config_of
from schedport.campaign.suite import Suite, load_suite
from schedport.cli import INTERRUPTED
from schedport.display.console import make_console, plain
from schedport.errors import InputError
from schedport.machine import available_cores, visible_cores
from schedport.report.contradictions import find_contradictions
from schedport.settings import split_names
from schedport.supervision.clock import Clock

EXAMPLE = "schedport bench quick --instances instances --db runs.db --families jobshop,rcpsp"

_OVERRIDES = (
    "families",
    "variants",
    "encodings",
    "solvers",
    "time_limit",
    "memory_limit",
    "cores",
    "lowered",
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", metavar="SUITE", help="a shipped suite (quick, survey, paper) or a TOML file")
    add("--db", metavar="FILE", type=Path, required=True, help="the SQLite file to create or to add to")
    data = parser.add_mutually_exclusive_group().add_argument
    data("--instances", metavar="DIR", type=Path, help="the families' data files, in a folder for each")
    data("--examples", action="store_true", help="run each family on its own small example")
    add("--best-known", metavar="FILE", type=Path, help="published bounds (default: DIR/best_known.csv)")
    add("--families", metavar="A,B", type=split_names, help="only these families and models of the suite")
    add(
        "--files",
        metavar="A,B",
        type=split_names,
        help="only these files of the suite, such as 'jobshop/la*'",
    )
    add("--variants", metavar="A,B", type=split_names, help="such as scheduling,classical")
    add("--encodings", metavar="A,B", type=split_names, help="such as global,pairwise; implies --lowered")
    add("--lowered", action="store_true", default=None, help="give every solver the same XCSP3 file")
    add(
        "--solvers",
        metavar="A,B",
        type=split_names,
        help="each runs apart: a solver, a preset, or A+B to race",
    )
    add("--seeds", metavar="LIST", help="the seeds themselves, such as 0 or 1,2,3 or 0-4")
    add("--time-limit", metavar="SECONDS", type=float, help="wall time of each run, compiling included")
    add("--memory-limit", metavar="SIZE", help="for each solver, such as 4G")
    add("--cores", metavar="N", type=int, help="for each run (default: one for each of its solvers)")
    where = parser.add_mutually_exclusive_group().add_argument
    where(
        "--total-cores",
        metavar="N",
        type=int,
        help="for all runs together (default: all available)",
    )
    where("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--retry-failed", action="store_true", help="repeat the runs that ended in ERROR")
    add("--dry-run", action="store_true", help="list the suite's runs, and start none")


def main(args: Namespace) -> int:
    if args.model_args:
        raise InputError("a script's arguments go under `args` in the suite, not after --")
    overrides = {name: getattr(args, name) for name in _OVERRIDES}
    suite = load_suite(args.suite, seeds=None if args.seeds is None else _seeds(args.seeds), **overrides)
    cases = find_cases(suite, args.instances, _warn, args.examples)
    tasks = plan_tasks(suite, select_cases(cases, args.files) if args.files else cases)
    bounds = _bounds(args, suite)
    if args.dry_run:
        hours = sum(task.setup.cores * task.setup.time_limit for task in tasks) / 3600
        print(*(plain(task.setup.title) for task in tasks), sep="\n")
        print(f"{len(tasks)} runs, {hours:.2f} core-hours at most")
        return 0
    with (
        closing(_pool(args, tasks)) as pool,
        exclusive(args.db, lambda: _say(f"waiting for the campaign that is running on {args.db}")),
        open_database(args.db, create=True) as database,
    ):
        database.begin_campaign([task.setup for task in tasks], bounds)
        portfolios = {task.portfolio.digest: task.portfolio for task in tasks}
        database.add_configs({key: config_of(each.settings) for key, each in portfolios.items()})
        campaign = Campaign(tasks, database, _say, args.retry_failed)
        news = [
            f"{campaign.total} runs, {len(campaign.finished)} already done",
            campaign.time_left(pool.cores),
        ]
        _say("; ".join(filter(None, news)))
        with (clock := Clock(inf)).catching_signals():
            campaign.run(pool, lambda: clock.interrupted)
        contradictions = find_contradictions(database.snapshot())
    statuses = Counter(run.status for run in campaign.finished.values())
    counts = "".join(f", {count} {status}" for status, count in statuses.most_common())
    print(plain(f"{len(campaign.finished)} of {campaign.total} runs are in {args.db}{counts}"))
    if contradictions:
        print(f"{len(contradictions)} contradiction(s): see `schedport report`")
    if len(campaign.finished) < campaign.total:
        print("Interrupted. Give the same command to go on.")
        return INTERRUPTED
    return 0


def _seeds(text: str) -> list[int]:
    seeds: list[int] = []
    for word in split_names(text):
        match = re.fullmatch(r"([0-9]+)(?:-([0-9]+))?", word)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span or span.stop - span.start > 100_000:
            raise InputError(f"--seeds takes numbers and ranges, such as 1,2,3 or 0-4, not {word!r}")
        seeds += span
    return seeds


def _bounds(args: Namespace, suite: Suite) -> Bounds | None:
    if args.best_known or suite.best_known:
        return read_best_known(args.best_known or suite.folder / str(suite.best_known))
    beside = args.instances and args.instances / "best_known.csv"
    return read_best_known(beside) if beside and beside.exists() else None


def _pool(args: Namespace, tasks: Sequence[Task]) -> Pool:
    if args.scheduler is not None:
        if not args.scheduler.strip():
            raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
        return ClusterPool(args.scheduler, _warn)
    cores = available_cores() if args.total_cores is None else args.total_cores
    if not 1 <= cores <= visible_cores():
        raise InputError(f"--total-cores must be from 1 to {visible_cores()}, the cores available here")
    widest = max((task.setup for task in tasks), key=lambda setup: setup.cores)
    if widest.cores > cores:
        raise InputError(
            f"a run of {widest.solver!r} takes {widest.cores} cores, and the campaign has {cores}. "
            "Choose other --solvers, --cores or --total-cores, or a --scheduler."
        )
    return LocalPool(cores)


def _say(line: str) -> None:
    make_console(stderr=True).print(plain(line), soft_wrap=True)


def _warn(line: str) -> None:
    _say(f"warning: {line}")
