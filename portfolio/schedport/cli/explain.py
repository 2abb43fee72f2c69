"""Find a minimal set of a model's constraints and interval bounds that cannot hold together."""

from argparse import ArgumentParser, Namespace

from schedport.cli.options import add_model_arguments, exit_code, model_source
from schedport.display.conflict import print_explanation
from schedport.explaining.search import explain
from schedport.settings import load_settings
from schedport.supervision.clock import Clock

EXAMPLE = "schedport explain model.py --data week.json"


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("--time-limit", metavar="SECONDS", type=float, help="wall time (default 60)")
    parser.add_argument("--json", action="store_true", help="print the explanation as JSON")


def main(args: Namespace) -> int:
    settings = load_settings(time_limit=args.time_limit, encoding=args.encoding)
    explanation = explain(model_source(args), settings, Clock.for_command(settings.time_limit))
    if args.json:
        print(explanation.to_json())
    else:
        print_explanation(explanation)
    return exit_code(explanation.status, explanation.interrupted)
