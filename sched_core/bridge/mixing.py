"""Make what PyCSP3 builds from one of our expressions an expression of ours.

Otherwise it would declare auxiliary variables from bounds that are not known yet, and list their values.
"""

from collections.abc import Callable, Iterable, Iterator, ValuesView
from typing import Any

from pycsp3 import functions
from pycsp3.classes.auxiliary.conditions import Condition
from pycsp3.classes.entities import ECtr
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import VariableInteger
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools import curser
from pycsp3.tools.utilities import flatten

from sched_core.bridge import conversion
from sched_core.bridge.conversion import as_constraint, as_term
from sched_core.bridge.operand import Expr
from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import ModelTypeError
from sched_core.kinds import TimeFunction
from sched_core.lookup import index_term
from sched_core.recording import current
from sched_model import building
from schedport_xcsp.terms import Term

_COMPARISONS = dict.fromkeys([TypeNode.LT, TypeNode.LE, TypeNode.GE, TypeNode.GT, TypeNode.EQ])


def holds_ours(value: Any) -> bool:
    """Say whether an expression of ours stands anywhere in one of PyCSP3's objects, or in a list."""
    if isinstance(value, Expr):
        return True
    if isinstance(value, list | tuple | set | frozenset):
        return any(map(holds_ours, value))
    if isinstance(value, str):
        return value.find("@") >= 0
    if isinstance(value, ECtr | raw.PartialConstraint):
        return holds_ours([argument.content for argument in value.constraint.arguments.values() if argument])
    if isinstance(value, Node):
        return value.type is TypeNode.SET and any(isinstance(member.cnt, Expr) for member in value.cnt)
    return isinstance(getattr(value, "variable", None), Expr)  # a condition


def materialised(arg: Any) -> Any:
    """Run the iterators in an argument, so that it can be read twice."""
    if type(arg) is list or isinstance(arg, (Iterator, ValuesView)):
        return [materialised(item) for item in arg]
    return tuple(map(materialised, arg)) if type(arg) is tuple else arg


def _mixed(value: Any) -> bool:
    return current().has_expressions and holds_ours(value)


def _items(args: Iterable[Any]) -> list[Any]:
    items: list[Any] = flatten(*args, call_cp_array=False)
    return items


def _conditioned(term: Term, condition: Any, what: str) -> Expr:
    return Expr(
        term if condition is None else conversion.satisfies(term, Condition.build_condition(condition), what)
    )


def install() -> None:
    build, unique_type_in = Node.build, curser.unique_type_in

    def build_node(operator: Any, *args: Any) -> Any:
        if args and isinstance(args[-1], TimeFunction) and operator in _COMPARISONS:
            return NotImplemented  # Python then asks the function
        if operator is TypeNode.SET or not _mixed(args):
            return build(operator, *args)
        return Expr(conversion.apply(operator, args, "an operand"))

    def type_in(items: Any, expected: Any = None) -> Any:
        found = unique_type_in(items, expected)
        return VariableInteger if found is Expr else found

    Node.build, curser.unique_type_in = staticmethod(build_node), type_in
    raw.ScalarProduct.__new__ = staticmethod(_scalar_product)
    # Without this, a false constant counts as true.
    raw.ConstraintDummyConstant.__bool__ = lambda self: self.val != 0
    for name in ("add", "radd", "sub", "rsub", "mul", "rmul", "floordiv", "mod"):
        for owner in raw.PartialConstraint, raw.ScalarProduct:
            setattr(owner, f"__{name}__", _arithmetic(getattr(owner, f"__{name}__"), f"__{name}__"))
    _install_functions()
    _install_auxiliaries()


def _scalar_product(cls: type, terms: Any, coefficients: Any) -> Any:
    if not _mixed([terms, coefficients]):
        return object.__new__(cls)
    factors = [coefficients for _ in _items([terms])] if isinstance(coefficients, int) else coefficients
    return Expr(conversion.weighted_sum(terms, factors, "a scalar product"))


def _arithmetic(native: Function, name: str) -> Function:
    def operate(self: Any, other: Any) -> Any:
        if _mixed([self, other]):
            return getattr(Expr(as_term(self, "an operand")), name)(other)
        return native(self, other)

    return operate


def _aggregate(combine: Callable[..., Term], what: str) -> Function:
    def aggregate(native: Function, *args: Any, term: Any = None, condition: Any = None) -> Any:
        items = _items([term, *args])
        if items and isinstance(items[0], TimeFunction):
            raise ModelTypeError(f"{what}: got pulses or steps; add them up with Python's own sum()")
        # PyCSP3 drops the condition on an empty sum.
        if _mixed([items, condition]) or (condition is not None and not items and what == "Sum"):
            return _conditioned(
                combine(*(as_term(item, f"{what}: a term") for item in items)), condition, what
            )
        return native(items, condition=condition)

    return aggregate


def _extremum(combine: Callable[..., Term], what: str) -> Function:
    def extremum(native: Function, *args: Any) -> Any:
        if len(args) == 1 and isinstance(args[0], Iterable) and not isinstance(args[0], range):
            # PyCSP3 leaves most iterables to Python's own function, which takes each `>` for true.
            args = tuple(args[0])
            if not (_mixed(args) or any(map(conversion.is_operand, args))):
                return native(iter(args))
            if len(args) == 1:
                return args[0]
        if _mixed(args):
            return Expr(combine(*(as_term(item, f"{what}: an argument") for item in _items(args))))
        return native(*args)

    return extremum


def _install_functions() -> None:
    redirect(functions.Sum)(_aggregate(building.add, "Sum"))
    redirect(functions.Maximum)(_aggregate(building.maximum, "Maximum"))
    redirect(functions.Minimum)(_aggregate(building.minimum, "Minimum"))
    redirect(functions.max)(_extremum(building.maximum, "max"))
    redirect(functions.min)(_extremum(building.minimum, "min"))

    @redirect(functions.If)
    def _if(
        native: Function, test: Any, *others: Any, Then: Any, Else: Any = None, meta: bool = False
    ) -> Any:
        tests, Then, Else = map(materialised, [(test, *others), Then, Else])
        has_tests = any(isinstance(item, bool) for item in _items([tests, Then, Else]))
        if not _mixed([tests, Then, Else, [*curser.queue_in] if has_tests else []]):
            return native(*tests, Then=Then, Else=Else, meta=meta)
        otherwise, then, test = (as_constraint(part, "If") for part in (Else, Then, tests))
        return Expr(building.all_of(building.implies(test, then), building.any_of(test, otherwise)))

    @redirect(functions.Not)
    def _not(native: Function, arg: Any, meta: bool = False) -> Any:
        return Expr(building.negate(as_constraint(arg, "Not"))) if _mixed(arg) else native(arg, meta)

    @redirect(functions.Slide)
    def _slide(native: Function, *args: Any, **options: Any) -> Any:
        if options:
            return native(*args, **options)
        items = _items(args)
        return items if _mixed(items) else native(items)

    @redirect(functions.Count)
    def _count(native: Function, within: Any, *others: Any, condition: Any = None, **options: Any) -> Any:
        items = _items([within, *others])
        if not items and condition is not None:
            return _conditioned(0, condition, "Count")
        return native(items, condition=condition, **options)

    @redirect(functions.Cumulative)
    def _cumulative(native: Function, tasks: Any = None, **options: Any) -> Any:
        """PyCSP3 forgets the length of a lone task, and the condition."""
        tasks = None if tasks is None else list(tasks)
        if tasks is None or len(tasks) > 1 or (tasks and len(tasks[0]) != 3):
            return native(tasks, **options)
        terms = [[as_term(value, "Cumulative: a task") for value in task] for task in tasks]
        load = building.add(*(building.mul(building.lt(0, length), height) for _, length, height in terms))
        return _conditioned(load, options.get("condition"), "Cumulative")


def _install_auxiliaries() -> None:
    @redirect(raw._Auxiliary.replace_partial_constraint)
    def _value(native: Function, self: Any, partial: Any) -> Any:
        term = conversion.value_of_global(partial.constraint, "an operand") if _mixed(partial) else None
        return native(self, partial) if term is None else Expr(term)

    @redirect(raw._Auxiliary.replace_constraint_with_condition)
    def _comparison(native: Function, self: Any, posted: Any) -> Any:
        term = conversion.comparison_of_global(posted.constraint, "an operand") if _mixed(posted) else None
        return native(self, posted) if term is None else Expr(term)

    @redirect(raw._Auxiliary.replace_element_index)
    def _index(native: Function, self: Any, length: int, index: Any) -> Any:
        if not isinstance(index, Expr):
            return native(self, length, index)
        return Expr(index_term(index.term, length, "an array"))
