"""A solution as a user has it: an `<instantiation>`, a solver's log, or a result in JSON."""

import json
import re
from typing import NamedTuple

from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance
from schedport_xcsp.solutions import parse_value, stated_values, unknown_variable, without_comments
from schedport_xcsp.traversal import used_variables

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_V_LINE = re.compile(r"^[ \t]*v[ \t](.*)", re.MULTILINE)
_COST = re.compile(r"""[^>]*\scost\s*=\s*["']\s*([+-]?[0-9]{1,400})\s*["']""")


class Answer(NamedTuple):
    """`values` holds only what the file states. `earlier` counts the solutions that come before it."""

    values: dict[str, int]
    cost: int | None = None
    earlier: int = 0


def read_answer(text: str, instance: Instance) -> Answer:
    """Return the last solution of the text. Raises `FormatError`."""
    if text.lstrip().startswith("{"):
        return _from_result(text, instance)
    text = _COLOUR.sub("", text)
    logged = " ".join(_V_LINE.findall(text))
    _, *solutions = without_comments(logged if "<instantiation" in logged else text).split("<instantiation")
    if not solutions:
        raise FormatError(
            "no solution here: expected an <instantiation>, a log with v lines, or a JSON result"
        )
    last, closed, _ = solutions[-1].partition("</instantiation")
    if not closed:
        raise FormatError("the last <instantiation> is cut short")
    cost = _COST.match(last)
    return Answer(stated_values(last, instance), int(cost[1]) if cost else None, len(solutions) - 1)


def _from_result(text: str, instance: Instance) -> Answer:
    try:
        result = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"not valid JSON: {error}") from None
    if result.get("format", 1) != 1:
        raise FormatError(f"the result has format {result['format']!r}, and this version reads format 1")
    stated, cost = result.get("values"), result.get("objective")
    if result.get("status") in ("UNSAT", "TIMEOUT", "ERROR") or not isinstance(stated, dict):
        raise FormatError(f"the result holds no solution: its status is {result.get('status')!r}")
    if cost is not None and type(cost) is not int:
        raise FormatError(f"the objective must be an integer, not {cost!r}")
    values = {}
    for name, value in stated.items():
        if name not in instance.variables:
            raise unknown_variable(name, instance)
        values[name] = parse_value(name, str(value), instance)
    if result.get("intervals") and not used_variables(instance) <= values.keys():
        raise FormatError(
            "the result of a scheduling model holds intervals, not all the variables of its instance. "
            "Check a solver's log from --out, or the result of a run on the XCSP3 file."
        )
    return Answer(values, cost)
