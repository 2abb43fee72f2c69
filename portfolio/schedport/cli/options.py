"""The options and exit codes that several subcommands share."""

from argparse import ArgumentParser, Namespace

from schedport.cli import INTERRUPTED
from schedport.compiling.source import ModelSource, resolve_source
from schedport.result import Status
from schedport.settings import ENCODINGS


def add_model_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a Python script, an XCSP3 file, or a family's name")
    parser.add_argument("--data", metavar="FILE", help="the data of a script or a family")
    parser.add_argument(
        "--variant", metavar="NAME", help="a script's variant; for a family, scheduling or classical"
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help=f"how no-overlap is written in XCSP3: {', '.join(ENCODINGS)}"
    )


def model_source(args: Namespace) -> ModelSource:
    return resolve_source(args.model, args.data, args.variant, args.model_args)


def exit_code(status: Status, interrupted: bool) -> int:
    return INTERRUPTED if interrupted else {Status.TIMEOUT: 1, Status.ERROR: 3}.get(status, 0)
