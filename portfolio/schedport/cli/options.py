"""Options that several subcommands share."""

from argparse import ArgumentParser, Namespace

from schedport.compiling.source import ModelSource, resolve_source
from schedport.settings import ENCODINGS


def add_model_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a Python script, an XCSP3 file, or a family's name")
    parser.add_argument("--data", metavar="FILE", help="the data of a script or a family")
    parser.add_argument(
        "--variant", metavar="NAME", help="a script's variant; for a family, scheduling or classical"
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help=f"how no-overlap is lowered: {', '.join(ENCODINGS)}"
    )


def model_source(args: Namespace) -> ModelSource:
    return resolve_source(args.model, args.data, args.variant, args.model_args)
