"""Write a model as standard XCSP3, or as MiniZinc."""

import lzma
import sys
from argparse import ArgumentParser, Namespace
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING

from schedport.cli import INTERRUPTED
from schedport.cli.options import add_model_arguments, model_source
from schedport.compiling.compiler import compile_model
from schedport.compiling.lowering import LoweredFile
from schedport.disk import DiskFull, tells_of_full_disk
from schedport.errors import InputError, unknown
from schedport.outputs import check_not_input, check_writable, write_file
from schedport.session import scratch_folder
from schedport.settings import ENCODINGS
from schedport.supervision.clock import Clock, OutOfTime
from schedport.supervision.step import run_step
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader.document import read_content

EXAMPLE = "schedport compile jobshop -o jobshop.xml"

if TYPE_CHECKING:
    from sched_model.lowering import Lowered

_ENDINGS = (".xml", ".xml.lzma", ".mzn")


def add_arguments(parser: ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, required=True, help="FILE.xml, FILE.xml.lzma or FILE.mzn"
    )


def main(args: Namespace) -> int:
    output: Path = args.output
    if args.encoding is not None and args.encoding not in ENCODINGS:
        raise unknown("encoding", args.encoding, ENCODINGS)
    source = model_source(args)
    if source.kind == "xcsp3" and args.encoding not in (None, "auto"):
        raise InputError("only a script or a family takes an encoding: an XCSP3 file is lowered already")
    _check_output(output, inputs=[args.model, args.data])
    clock = Clock(inf)
    with clock.catching_signals(), scratch_folder() as scratch:
        try:
            problem = compile_model(source, args.encoding, scratch, clock)
            lowered = LoweredFile(problem, scratch)
            notes = [] if problem.is_xcsp3 else _notes_on_goals(lowered.result(clock))
            content = _converted(lowered.path, output.suffix.lower(), scratch, clock)
        except OutOfTime:
            return INTERRUPTED
        except (FormatError, Unsupported) as error:
            raise InputError(str(error)) from None
        if clock.interrupted:
            return INTERRUPTED
        write_file(output, content)
    for warning in problem.model.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    for note in notes:
        print(note, file=sys.stderr)
    return 0


def _notes_on_goals(lowered: "Lowered") -> list[str]:
    """A file has one objective, so the cost that a solver prints for it is none of the user's goals."""
    objective = lowered.instance.objective
    if not (objective and lowered.model.later_goals):
        return []
    if lowered.is_lex:
        return [
            "warning: a weighted sum of the ranked goals could overflow 32 bits, so the objective has the "
            'type "lex", which few solvers take. `schedport run` on the model itself has no such limit'
        ]
    weights = ", ".join(map(str, objective.coefficients))
    return [f"note: the objective is the sum of the ranked goals with the weights {weights}"]


def _check_output(output: Path, inputs: list[str | None]) -> None:
    """Refuse a bad name before the model is built, which may take long."""
    if not output.name.lower().endswith(_ENDINGS):
        raise InputError(f"{output}: the output's name must end in .xml, .xml.lzma or .mzn")
    check_writable(output)
    check_not_input(output, inputs)


def _converted(instance: Path, suffix: str, scratch: Path, clock: Clock) -> bytes:
    if suffix == ".mzn":
        return _as_minizinc(instance, scratch, clock)
    content = read_content(instance)
    return lzma.compress(content, lzma.FORMAT_ALONE) if suffix == ".lzma" else content


def _as_minizinc(instance: Path, scratch: Path, clock: Clock) -> bytes:
    # A child process, since the host imports no solver program.
    model = scratch / "model.mzn"
    program = [sys.executable, "-P", "-m", "schedport_solvers.minizinc.export"]
    lines: list[str] = []
    if code := run_step([*program, str(instance), str(model)], scratch, clock, lines.append):
        cause = lines[-1] if lines else f"exit code {code}"
        if tells_of_full_disk(cause):
            raise DiskFull.at(model, cause)
        raise InputError(f"cannot write the model as MiniZinc: {cause}")
    return model.read_bytes()
