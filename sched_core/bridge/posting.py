"""Let PyCSP3's own `satisfy`, `minimize` and `unpost` carry our constraints, and lose no false one."""

import dis
import sys
from collections.abc import Iterable
from typing import Any

from pycsp3 import functions
from pycsp3.classes.entities import ECtr, ECtrs
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node
from pycsp3.tools.curser import queue_in
from pycsp3.tools.utilities import flatten

from sched_core.arguments import shown
from sched_core.bridge import conversion
from sched_core.bridge.conversion import as_constraint, as_term
from sched_core.bridge.mixing import holds_ours, materialised
from sched_core.bridge.operand import Expr
from sched_core.bridge.redirect import Function, redirect
from sched_core.completing import Posted
from sched_core.declared import refuse_declared_range
from sched_core.errors import ModelError, ModelTypeError, caller
from sched_core.kinds import Scheduled
from sched_core.ranked_goals import RankedGoals
from sched_core.recording import current
from sched_core.slips import calls
from sched_model import building
from sched_model.wording import term_words
from schedport_xcsp.instance import Objective


class Ours(raw.ConstraintUnmergeable):  # type: ignore[misc]
    """One of our constraints, as PyCSP3 keeps it until the model is compiled."""

    def __init__(self, constraint: Expr) -> None:
        super().__init__("scheduling")
        term = constraint.term if constraint.is_comparison() else as_constraint(constraint, "satisfy")
        self.posted = Posted(term, constraint.origin, constraint.label)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __str__(self) -> str:
        return term_words(self.posted.term, current().declarations())


class Batch(ECtrs):  # type: ignore[misc]
    """A list that PyCSP3 does not try to group: that takes quadratic time, and mangles placeholders."""


def _entity(item: Any) -> Any:
    """Return what PyCSP3 should keep for a constraint that is ours, or holds one of our expressions."""
    if isinstance(item, raw.ConstraintDummyConstant):
        return None if item.val else ECtr(Ours(Expr(0)))
    if isinstance(item, Expr):
        return ECtr(Ours(item))
    if _is_mixed(item):
        term = conversion.comparison_of_global(item.constraint, "satisfy")
        if term is not None:
            return ECtr(Ours(Expr(term)))
        for argument in filter(None, item.constraint.arguments.values()):
            if holds_ours(argument.content) and isinstance(argument.content_compressible, list):
                argument.content_compressible = [
                    [0]
                ]  # a matrix, which PyCSP3 leaves alone if it holds integers
            elif holds_ours(argument.content):
                argument.content_compressible = False
    elif type(item).__module__.partition(".")[0] == "sched_core":
        raise ModelTypeError(f"satisfy: {item!r} is not a constraint")
    return item


def _is_mixed(item: Any) -> bool:
    return isinstance(item, ECtr) and current().has_expressions and holds_ours(item)


def _membership(left: Any, right: Any, expected: bool) -> Any:
    """Return the constraint for a test `left in right`, of which Python kept only a Boolean."""
    if isinstance(right, list | tuple | set | frozenset | range):
        if len(right) == 0:
            return Expr(int(not expected))
        if isinstance(left, int | Variable) and holds_ours([left, right]):
            found = conversion.one_among(
                as_term(left, "in"), flatten(right) if type(right) is list else right, "in"
            )
            return Expr(found if expected else building.negate(found))
    return functions._bool_interpretation_for_in(left, right, expected)


def _without_booleans(arg: Any, tests: list[Any]) -> Any:
    """Replace each Boolean with its `in` test, or with that constant when there are no tests."""
    refuse_declared_range(arg, "satisfy")
    if isinstance(arg, bool):
        if not tests:
            truth = conversion.constant_truth(arg, "satisfy")
            if not truth:
                calls.note_plain_false()
            return raw.ConstraintDummyConstant(truth)
        right, left = tests.pop(0)
        return _membership(left, right, arg)
    if type(arg) is list or type(arg) is tuple:
        return type(arg)(_without_booleans(item, tests) for item in arg)
    return arg


def _booleans(arg: Any) -> int:
    return sum(map(_booleans, arg)) if type(arg) is list or type(arg) is tuple else isinstance(arg, bool)


def _resolved(args: Iterable[Any]) -> list[Any]:
    """Pair the Booleans among the arguments with the `in` tests that PyCSP3 recorded, in their order."""
    earlier, groups = list(queue_in), []
    for arg in args:
        queue_in.clear()
        groups.append((materialised(arg), list(queue_in)))
    queue_in.clear()
    lazy = [(arg, tests) for arg, tests in groups if tests]
    eager = [arg for arg, tests in groups if not tests]
    if any(_booleans(arg) != len(tests) for arg, tests in lazy) or 0 < len(earlier) < _booleans(eager):
        raise ModelError(
            "satisfy: cannot tell `in` constraints from plain True and False; post them in separate calls"
        )
    resolved = [_without_booleans(arg, tests or earlier) for arg, tests in groups]
    queue_in.extend(earlier)
    return resolved


def _refuse_lost_tests(what: str) -> None:
    """A test that no Boolean stands for was merged by Python: `True | True` is one `True`."""
    if holds_ours(list(queue_in)):
        queue_in.clear()
        raise ModelTypeError(
            f"{what}: an `in` test on a scheduling expression was used as a value or combined with another; "
            "write x.among(...) or x.not_among(...)"
        )


def _noted(native: Function | None) -> Function:
    def is_true(self: Any) -> bool:
        asker = sys._getframe(1)
        if native or not asker.f_globals.get("__name__", "").startswith("pycsp3."):
            current().truth_was_assumed = True
        return bool(native(self)) if native else True

    return is_true


def _hash(self: Any) -> int:
    """PyCSP3 does not record `in` on a dict, which gives a plain False."""
    asker = sys._getframe(1)
    is_test = asker.f_code.co_code[asker.f_lasti] == dis.opmap["CONTAINS_OP"]
    if is_test and not asker.f_globals.get("__name__", "").startswith("pycsp3."):
        current().truth_was_assumed = True
    return object.__hash__(self)


def install() -> None:
    for kind in Variable, Expr:
        kind.__hash__ = _hash  # type: ignore[method-assign]
    for kind in Node, ECtr, Variable:
        kind.__bool__ = _noted(vars(kind).get("__bool__"))

    @redirect(functions.satisfy)
    def _satisfy(native: Function, *args: Any, **options: Any) -> Any:
        constraints = _resolved(args)
        _refuse_lost_tests("satisfy")
        posted = native(*map(_entity, constraints), **options)
        if posted is not None:
            posted.origin = caller()
        current().truth_was_assumed = False
        return posted

    @redirect(functions._group)
    def _group(native: Function, *args: Any, block: bool = False) -> Any:
        items = _resolved([flatten(*args, call_cp_array=False)])[0]
        items = [entity for entity in map(_entity, flatten(items, call_cp_array=False)) if entity is not None]
        if not any(
            isinstance(item, ECtr) and (isinstance(item.constraint, Ours) or _is_mixed(item))
            for item in items
        ):
            return native(items, block=block)
        return Batch(functions._wrap_intension_constraints([functions._01_to_node(item) for item in items]))

    @redirect(functions._optimize)
    def _optimize(native: Function, term: Any, minimization: bool) -> Any:
        _refuse_lost_tests("the objective")
        refuse_declared_range(term, "the objective")
        later: list[Expr] = []
        if isinstance(term, RankedGoals):
            term, *later = term
        if isinstance(term, Scheduled):
            raise ModelTypeError(f"the objective must be an expression, not {term!r}; write end_of(x)")
        if isinstance(term, int):
            calls.note_constant_objective(term)
        if isinstance(term, int | raw.ConstraintDummyConstant) or holds_ours(term):
            if isinstance(term, list | tuple):
                raise ModelTypeError(
                    f"the objective must be one expression, not {shown(term)}; "
                    "use Sum or Maximum, or rank the goals with lexicographic"
                )
            term = term if isinstance(term, Expr) else Expr(as_term(term, "the objective"))
        objective = native(term, minimization)
        current().later_goals = tuple(Objective(minimization, "sum", (goal.term,), (1,)) for goal in later)
        calls.check_objective()
        functions.satisfy_from_auxiliary(None)
        return objective
