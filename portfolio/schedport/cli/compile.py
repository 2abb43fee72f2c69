"""Write a model as standard XCSP3."""

import shutil
from argparse import ArgumentParser, Namespace
from math import inf
from pathlib import Path

from schedport.cli.options import add_model_arguments, model_source
from schedport.compiling.compiler import compile_model
from schedport.session import scratch_folder
from schedport.supervision.clock import Clock

EXAMPLE = "schedport compile jobshop -o jobshop.xml"


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="FILE.xml")


def main(args: Namespace) -> int:
    with scratch_folder() as scratch:
        problem = compile_model(model_source(args), args.encoding, scratch, Clock(inf))
        shutil.copyfile(problem.path, args.output)
    return 0
