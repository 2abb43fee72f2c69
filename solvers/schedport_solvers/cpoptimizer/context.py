"""What the constructs share while a model is translated: its names, and the way from a term to an expression.

Terms first go through the rewrites' normal form, in a `Draft` that has a domain for every name of the model.
So no operator is left whose meaning differs in CP Optimizer, such as `pow` or a division by zero.
"""

import operator
from collections.abc import Callable, Hashable
from functools import partial, reduce
from typing import Any, TypeAlias

from docplex.cp import modeler
from docplex.cp.expression import integer_var
from docplex.cp.model import CpoModel

from sched_model.analysis.survey import Survey
from sched_model.model import Model
from sched_model.names import field_name, field_of
from sched_model.window import Window
from schedport_xcsp.bounds import Bounds, is_predicate
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.rewrites import Draft
from schedport_xcsp.rewrites.limits import Sizes, refuse_size
from schedport_xcsp.terms import Op, Term

Expression: TypeAlias = Any
"""Any object of DOcplex, whose classes carry no types. Its `==` builds a constraint."""

LARGEST = 2**50
"""CP Optimizer holds integers as doubles. This leaves room for the sums that it forms by itself."""

NOWHERE = Window((0, 0), (0, 0), (0, 0))
"""The window of an interval that is never present."""

_BINARY: dict[str, Callable[[Expression, Expression], Expression]] = {
    **{name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "eq", "ne", "sub", "mul", "mod")},
    "div": modeler.int_div,
    "dist": lambda a, b: modeler.abs(a - b),
}
_OF_A_LIST = {"add": modeler.sum, "min": modeler.min, "max": modeler.max}


class Context:
    """`intervals` and `windows` are by number. `sequences` has those whose order is CP Optimizer's own."""

    def __init__(self, model: Model) -> None:
        self.model, self.cpo = model, CpoModel(name="schedport")
        self.cpo.source_loc = False  # or DOcplex inspects the stack for each constraint
        self.draft = Draft(Instance(model.variables, ()))
        self.sizes = Sizes(self.draft.domains)
        survey = Survey(model)
        self.windows = [survey.window(interval.number) for interval in model.intervals]
        self.intervals: list[Expression] = []
        self.sequences: dict[int, Expression] = {}
        self.integers: dict[str, Expression] = {}
        """The integer variables that some expression has used so far."""
        self.native_fields: set[str] = set()
        """The names that are just a field of CP Optimizer's interval."""
        self._makers: dict[str, Callable[[], Expression]] = {}
        self._made: dict[Hashable, Expression] = {}

    def once(self, key: Hashable, make: Callable[[], Expression]) -> Expression:
        """Return what `make` gave for this key, so that a shared calendar or matrix is stated once."""
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def window(self, interval: int) -> Window:
        return self.windows[interval] or NOWHERE

    def may_be_empty(self, interval: int) -> bool:
        return self.window(interval).length[0] == 0

    def bind(self, name: str, span: Bounds, make: Callable[[], Expression]) -> None:
        """Give a name its range, and an expression that is made on first use."""
        self.draft.domains[name] = Domain.between(*span)
        self._makers[name] = make
        self._made.pop(name, None)

    def define(self, name: str, term: Term) -> None:
        """Let a name stand for a term."""
        simple = self.draft.simplified(term)
        expression = self.express(simple)  # at once, so that a long chain of definitions never recurses
        self.bind(name, self.draft.span(simple), lambda: expression)

    def require(self, formula: Term) -> None:
        """Note a formula, which `plain.post_pending` will post."""
        self.draft.require(formula)

    def value(self, term: Term) -> Expression:
        """Return the expression of any term, or an `int` when the domains decide it."""
        return self.express(self.draft.simplified(term))

    def express(self, term: Term) -> Expression:
        """Return the expression of a term in normal form. Raises `Unsupported` if it may overflow."""
        refuse_size(self.sizes.of(term), LARGEST, "an expression")
        return self._expression(term)

    def _expression(self, term: Term) -> Expression:
        match term:
            case int():
                return term
            case str():
                return self._named(term)
            case Op("eq" | "ne" as comparison, (str(name), 0 | 1 as value)) if name.endswith(".present"):
                is_positive = (comparison == "eq") == (value == 1)
                return self._named(name) if is_positive else modeler.logical_not(self._named(name))
            case Op("if", (Op("eq", (presence, 1)), str(name), int(absent))) if self._guards(presence, name):
                return self.accessor(name, absent)
            case Op("in" | "notin" as test, (element, Op(_, members))):
                listed = modeler.allowed_assignments if test == "in" else modeler.forbidden_assignments
                return listed(self._expression(element), list(members))
        return _applied(term, [self._expression(arg) for arg in term.args])

    def _guards(self, presence: Term, name: str) -> bool:
        found = field_of(name) if name in self.native_fields else None
        return found is not None and presence == field_name(found[0], "present")

    def accessor(self, name: str, absent: int) -> Expression:
        """Return the start, end, length or size that the name stands for, or `absent`."""
        found = field_of(name)
        assert found is not None
        return getattr(modeler, f"{found[1]}_of")(self.intervals[found[0]], absent)

    def _named(self, name: str) -> Expression:
        return self.once(name, self._makers.get(name) or partial(self.new_integer, name))

    def new_integer(self, name: str) -> Expression:
        """Return a variable with the name's domain, whose value a solution will report under that name."""
        ranges = self.draft.domains[name].ranges
        self.integers[name] = integer_var(domain=[lo if lo == hi else (lo, hi) for lo, hi in ranges])
        return self.integers[name]


def _applied(term: Op, operands: list[Expression]) -> Expression:
    match term.name:
        case "and":
            return modeler.logical_and(operands)
        case "or":
            return modeler.logical_or(operands)
        case "if":
            assert is_predicate(term.args[0])
            return modeler.conditional(*operands)
        case "neg":
            return -operands[0]
        case "abs":
            return modeler.abs(operands[0])
        case "add" if len(operands) == 2:  # the form in which the presolve finds precedences
            return operands[0] + operands[1]
        case name if name in _OF_A_LIST:
            return _OF_A_LIST[name](operands)
    return reduce(_BINARY[term.name], operands)
