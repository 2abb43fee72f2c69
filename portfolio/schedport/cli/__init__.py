"""The `schedport` command. Each subcommand is a module with `add_arguments(parser)` and `main(args)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from schedport.disk import DiskFull, writing_to
from schedport.errors import InputError
from schedport.outputs import discard_stdout
from schedport_xcsp.collector import collect_rarely

BAD_INPUT = 2
DISK_FULL = 4
INTERRUPTED = 130

# Only the chosen subcommand's module is imported, which keeps start-up short.
COMMANDS = {
    "run": "solve a model on a portfolio of solvers",
    "compile": "write a model as XCSP3 or MiniZinc",
    "check": "check a plan against a model, or a solution against an XCSP3 instance",
    "explain": "find the constraints that make a model infeasible",
    "solvers": "list the solvers, or test them",
    "families": "list the built-in problem families",
    "bench": "run a campaign into a database",
    "report": "compare the runs of a campaign",
    "tune": "turn a campaign into a portfolio",
}


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is the command, and no other program
        collect_rarely()
    # A name that the terminal cannot show must not cost the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--") if "--" in words else len(words)
    args = _parser(words[0] if words else "").parse_args(words[:split])
    args.model_args = tuple(words[split + 1 :])
    try:
        with writing_to("the command's output"):
            code: int = args.main(args)
            sys.stdout.flush()
    except InputError as error:
        _complain(error)
        return DISK_FULL if isinstance(error, DiskFull) else BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        discard_stdout()
        return 0
    return code


def _complain(error: InputError) -> None:
    """Either stream may lead to a full disk. Python would then fail again as it exits, with another code."""
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"schedport: {error}\n")):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"schedport {version('schedport')}")
        parser.exit()


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="schedport",
        description="Solve scheduling models on a portfolio of solvers, with one checked answer.",
        epilog="example: schedport run jobshop --solvers ace,choco",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary.capitalize(),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name == chosen:
            module = import_module(f"schedport.cli.{name}")
            module.add_arguments(command)
            command.description, command.epilog = module.__doc__, f"example:\n  {module.EXAMPLE}"
            command.set_defaults(main=module.main)
    return parser
