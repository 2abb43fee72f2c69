"""From an XCSP3 instance to the text of a MiniZinc model that has the same solutions."""

import sys
from collections.abc import Callable
from functools import reduce
from typing import Any

from schedport_solvers.minizinc import comparison, connection, languages, packing
from schedport_solvers.minizinc.expressions import INDICATOR, Expression
from schedport_solvers.minizinc.model import Model, comment, identifier
from schedport_xcsp import constraints as c
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Instance, Objective
from schedport_xcsp.limits import MAX_DEPTH

NARROW_LIMIT = 2**31 - 2
"""The largest integer of Gecode, and of most other solvers."""
WIDE_LIMIT = 2**62
"""What MiniZinc itself can add and compare."""

_MOST_DIMENSIONS = 6
_FRAMES = 25 * MAX_DEPTH  # translating one level of an expression takes several calls

_POSTERS: dict[type, Callable[[Model, Any], None]] = {
    c.Intension: comparison.intension,
    c.Instantiation: comparison.instantiation,
    c.Extension: languages.extension,
    c.Regular: languages.regular,
    c.Mdd: languages.mdd,
    c.AllDifferent: comparison.all_different,
    c.AllDifferentLists: comparison.all_different_lists,
    c.AllEqual: comparison.all_equal,
    c.Ordered: comparison.ordered,
    c.Lex: comparison.lex,
    c.Precedence: comparison.precedence,
    c.Sum: comparison.weighted_sum,
    c.Count: comparison.count,
    c.NValues: comparison.n_values,
    c.Cardinality: comparison.cardinality,
    c.Extremum: connection.extremum,
    c.ExtremumArg: connection.extremum_arg,
    c.Element: connection.element,
    c.MatrixElement: connection.matrix_element,
    c.Channel: connection.channel,
    c.ChannelValue: connection.channel_value,
    c.Circuit: connection.circuit,
    c.NoOverlap: packing.no_overlap,
    c.NoOverlapBoxes: packing.no_overlap_boxes,
    c.Cumulative: packing.cumulative,
    c.BinPacking: packing.bin_packing,
}


def model_text(
    instance: Instance, limit: int = WIDE_LIMIT, bound: int | None = None, search: str = ""
) -> str:
    """Return a model that prints each solution as an `<instantiation>` on one line.

    With a `bound`, only solutions at least that good remain. `search` is an annotation for the solve item.
    Raises `Unsupported` when some value could pass `limit`.
    """
    for name, shape in instance.arrays.items():
        if len(shape) > _MOST_DIMENSIONS:
            raise Unsupported(f"the array {name} has more than MiniZinc's {_MOST_DIMENSIONS} dimensions")
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
    model = Model(instance, limit)
    _post_constraints(model)
    objective = instance.objective
    goal = _objective_items(model, objective, bound) if objective else []
    aim = f"{'minimize' if objective.minimize else 'maximize'} objective" if objective else "satisfy"
    goal.append(f"solve :: {search} {aim};" if search else f"solve {aim};")
    sections = [
        [comment("Converted from XCSP3 by schedport. A variable x[i][j] of the instance is v_x[i,j] here.")],
        [comment(f"The symbol {symbol} is {number}.") for number, symbol in enumerate(instance.symbols)],
        [f'include "{name}.mzn";' for name in sorted(model.includes)],
        [INDICATOR] if any("indicator(" in item for item in (*model.items, *goal)) else [],
        model.definitions,
        model.declarations(),
        model.items,
        goal,
        _output(model),
    ]
    return "\n\n".join("\n".join(lines).strip() for lines in sections if lines) + "\n"


def _post_constraints(model: Model) -> None:
    heading = ""
    for constraint in model.instance.constraints:
        source = constraint.source
        if (label := source.note or " ".join(sorted(source.classes))) != heading:
            model.items += ["", comment(label)] if label else [""]
            heading = label
        try:
            _POSTERS[type(constraint)](model, constraint)
        except Unsupported as error:
            raise Unsupported(f"<{source.tag}> at line {source.line}: {error}") from None


def _objective_items(model: Model, objective: Objective, bound: int | None) -> list[str]:
    try:
        value = _objective_value(model, objective)
    except Unsupported as error:
        raise Unsupported(f"the objective: {error}") from None
    lines = [f"var {value.lo}..{value.hi}: objective = {value.text};"]
    if bound is not None:
        near = min(max(bound, value.lo), value.hi)  # the bound itself might overflow
        strict = bound < near if objective.minimize else bound > near
        lines.append(
            f"constraint objective {'<' if objective.minimize else '>'}{'' if strict else '='} {near};"
        )
    return lines


def _objective_value(model: Model, objective: Objective) -> Expression:
    items = comparison.weighted(model, objective.coefficients, objective.terms)
    match objective.kind:
        case "sum":
            return model.terms.total(items)
        case "product":
            return reduce(model.terms.product, items)
        case "minimum" | "maximum":
            return model.terms.extreme(objective.kind[:3], items)
        case "nValues":
            return comparison.distinct_values(model, items)


def _output(model: Model) -> list[str]:
    shapes, declared = model.instance.arrays, model.instance.declarations()
    arrays = [name for name in declared if name in shapes]
    lone = [name for name in declared if name not in shapes]
    names = " ".join([*(name + "[]" * len(shapes[name]) for name in arrays), *lone])
    lists = [f"array1d({identifier(name)})" for name in arrays]
    if lone:
        lists.append(f"[{', '.join(map(identifier, lone))}]")
    cost = " cost='\\(objective)'" if model.instance.objective else ""
    return [
        "output [",
        f'  "<instantiation{cost}> <list> {names} </list> <values> ",',
        *[f'  concat(["\\(value) " | value in {values}]),' for values in lists],
        '  "</values> </instantiation>\\n"',
        "];",
    ]
