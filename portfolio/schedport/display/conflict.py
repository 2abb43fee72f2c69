"""An explanation, for people."""

from itertools import groupby

from schedport.display.console import make_console, plain
from schedport.explaining.explanation import Explanation
from schedport.result import Status

_LONGEST_TEXT = 200


def print_explanation(explanation: Explanation) -> None:
    console = make_console()
    console.print(plain(f"{explanation.status}  {_headline(explanation)}", "bold"))
    for (file, line, source), culprits in groupby(explanation.conflict, lambda c: (c.file, c.line, c.source)):
        console.print()
        console.print(plain(f"{file}:{line}", "cyan"), plain(source, "dim"))
        for culprit in culprits:
            text = (
                culprit.text if len(culprit.text) <= _LONGEST_TEXT else f"{culprit.text[:_LONGEST_TEXT]}..."
            )
            console.print(plain(f"    {text}"))
    if explanation.status is Status.UNSAT:
        console.print()
        if explanation.minimal and explanation.conflict:
            console.print("Without any one of them, the others can hold together.")
        elif not explanation.minimal:
            console.print("Time ran out: this is the smallest conflict so far, and it may not be minimal.")
        verified = (
            "Verified by solving again." if explanation.verified else "Time ran out before verifying it."
        )
        console.print(verified)
    for warning in explanation.warnings:
        console.print(plain(f"warning: {warning}", "yellow"))


def _headline(explanation: Explanation) -> str:
    count = len(explanation.conflict)
    return {
        Status.SAT: "the model has a solution, so there is nothing to explain",
        Status.TIMEOUT: "no answer in time: the model is not yet known to be infeasible",
        Status.ERROR: "the search for a conflict failed",
        Status.UNSAT: {
            0: "the declarations alone, with their sizes and domains, allow no solution",
            1: "this statement cannot hold",
        }.get(count, f"these {count} statements cannot hold together"),
    }[explanation.status]
