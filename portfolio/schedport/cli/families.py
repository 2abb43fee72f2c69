"""List the built-in problem families. Each has a scheduling and a classical model, and a small example."""

import json
from argparse import ArgumentParser, Namespace

from schedport.display.console import make_console, make_table
from schedport_models import VARIANTS, example_file, family_formats, family_names, family_summary

EXAMPLE = "schedport families"
FORMAT = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print the list as JSON, with each example's path"
    )


def main(args: Namespace) -> int:
    if args.json:
        print(json.dumps({"format": FORMAT, "families": [_entry(name) for name in family_names()]}))
        return 0
    console = make_console()
    rows = ((name, " ".join(family_formats(name)), family_summary(name)) for name in family_names())
    console.print(make_table(["family", "data", "problem"], rows, left=3))
    console.print("\nSolve one with: schedport run FAMILY [--data FILE] [--variant classical]")
    return 0


def _entry(name: str) -> dict[str, object]:
    return {
        "name": name,
        "summary": family_summary(name),
        "formats": family_formats(name),
        "variants": VARIANTS,
        "example": str(example_file(name)),
    }
