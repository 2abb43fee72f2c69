"""Correct the places where PyCSP3 rewrites an expression to one with another meaning."""

from itertools import combinations
from typing import Any

from pycsp3 import functions
from pycsp3.classes import nodes
from pycsp3.classes.auxiliary.enums import TypeCtrArg
from pycsp3.classes.entities import ECtr
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.dashboard import options
from pycsp3.tools.curser import OpOverrider
from pycsp3.tools.utilities import flatten, possible_range

from sched_core.bridge.redirect import Function, redirect

_PARTIAL = (raw.PartialConstraint, raw.ScalarProduct)


def _argument(constraint: Any, name: Any) -> Any:
    found = constraint.arguments.get(name)
    return None if found is None else found.content


def _is_sum(operand: object) -> bool:
    return isinstance(operand, raw.PartialConstraint) and isinstance(operand.constraint, raw.ConstraintSum)


def install() -> None:
    _install_arithmetic()
    _install_logic()
    _install_constraints()


def _extremum(native: Function, *args: Any) -> Any:
    """With no variable or node among them, PyCSP3 leaves sums and lookups to Python's `min` and `max`."""
    items = args[0] if len(args) == 1 and isinstance(args[0], list | tuple) else args
    is_seen = any(isinstance(item, Node | Variable) for item in items)
    if len(items) > 1 and not is_seen and any(isinstance(item, _PARTIAL) for item in items):
        return native(*flatten(items))  # flattening gives each of them a variable
    return native(*args)


def _install_arithmetic() -> None:
    redirect(functions.min)(_extremum)
    redirect(functions.max)(_extremum)

    @redirect(raw.PartialConstraint.__sub__)
    def _subtract(native: Function, left: Any, right: Any) -> Any:
        """PyCSP3 swaps the sides of `Maximum(x) - Sum(y)`."""
        if _is_sum(right) and not _is_sum(left):
            return raw.auxiliary().replace_partial_constraint(left) - right
        return native(left, right)

    @redirect(raw.ConstraintDummyConstant.__rmod__)
    def _remainder(_: Function, constant: Any, dividend: Any) -> Any:
        """PyCSP3 swaps these sides too."""
        return 0 if constant.val == 1 else dividend % constant.val

    @redirect(Node.possible_values)
    def _possible_values(native: Function, node: Any) -> Any:
        """PyCSP3 rounds a quotient down, as Python does, whereas XCSP3 rounds it toward zero."""
        if node.type is not TypeNode.DIV and node.type is not TypeNode.MOD:
            return native(node)
        dividends, divisors = node[0].possible_values(), node[1].possible_values()
        if dividends[0] >= 0 and divisors[0] >= 0:
            return native(node)
        results = (_divide(a, b) for a in dividends for b in divisors if b != 0)
        return possible_range({whole if node.type is TypeNode.DIV else rest for whole, rest in results})

    @redirect(raw.ConstraintNValues.min_possible_value)
    def _fewest_values(native: Function, constraint: Any) -> Any:
        return 0 if _argument(constraint, TypeCtrArg.EXCEPT) else native(constraint)


def _divide(dividend: int, divisor: int) -> tuple[int, int]:
    size = abs(dividend) // abs(divisor)
    quotient = size if (dividend < 0) == (divisor < 0) else -size
    return quotient, dividend - quotient * divisor


def _is_truth_value(node: Any) -> bool:
    if node.type is TypeNode.INT:
        return node.cnt in (0, 1)
    if node.type is TypeNode.VAR:
        return bool(node.cnt.dom.smallest_value() >= 0 and node.cnt.dom.greatest_value() <= 1)
    return bool(node.type.is_predicate_operator())


def _is_chain(node: Any) -> bool:
    """Say whether this is `eq` or `ne` on three terms or more, where neither is the other's opposite."""
    return isinstance(node, Node) and node.type in (TypeNode.EQ, TypeNode.NE) and node.arity() > 2


def _in_pairs(node: Any) -> Any:
    """Write the chains in a formula as comparisons of two terms."""
    if _is_chain(node):
        return Node(TypeNode.AND, [Node(node.type, list(pair)) for pair in combinations(node.cnt, 2)])
    if isinstance(node, Node) and node.type in (TypeNode.AND, TypeNode.OR):
        return Node(node.type, [_in_pairs(son) for son in node.cnt]).note(node.comment).tag(node.tags)
    return node


def _restrict(rule: Any, condition: Function) -> None:
    """Let one of the rules that simplify a posted formula apply only under a further condition."""
    matches = rule.matches
    rule.matches = lambda node: matches(node) and condition(node)


def _install_logic() -> None:
    # `not(a) = b` is `a != b` only between truth values.
    _restrict(nodes.not_symop_any, lambda node: _is_truth_value(node[1]) and _is_truth_value(node[0][0]))
    _restrict(nodes.any_symop_not, lambda node: _is_truth_value(node[0]) and _is_truth_value(node[1][0]))
    _restrict(nodes.not_logop, lambda node: not _is_chain(node[0]))

    @redirect(OpOverrider.__invert__)
    def _invert(native: Function, operand: Any) -> Any:
        return native(_in_pairs(_all_equal_as_formula(operand)))

    @redirect(functions.If)
    def _if(native: Function, *tests: Any, Then: Any, Else: Any = None, meta: bool = False) -> Any:
        """Unless it writes a plain implication, PyCSP3 negates the tests in a way of its own."""
        items, Then = flatten(tests, call_cp_array=False), flatten(Then, call_cp_array=False)
        if not (meta or options.use_meta):
            items = [_all_equal_as_formula(item) for item in items]
            is_implication = Else is None and len(items) == len(Then) == 1 and not _is_disjunction(Then[0])
            items = items if is_implication else [_in_pairs(item) for item in items]
        return native(items, Then=Then, Else=Else, meta=meta)

    @redirect(raw.global_indirection)
    def _as_formula(native: Function, constraint: Any) -> Any:
        """PyCSP3 miscounts or forgets the excepted values of a constraint that is part of a formula."""
        is_different = isinstance(constraint, raw.ConstraintAllDifferent)
        excepted = _argument(constraint, TypeCtrArg.EXCEPT)
        if options.use_meta or not (
            excepted and (is_different or isinstance(constraint, raw.ConstraintAllEqual))
        ):
            return native(constraint)
        relation = TypeNode.NE if is_different else TypeNode.EQ
        clauses = []
        for pair in combinations(_argument(constraint, TypeCtrArg.LIST), 2):
            excuses = [Node.build(TypeNode.EQ, term, value) for term in pair for value in excepted]
            clauses.append(Node.disjunction(Node.build(relation, *pair), *excuses))
        return Node.conjunction(clauses) if clauses else raw.ConstraintDummyConstant(1)


def _is_disjunction(item: Any) -> bool:
    return isinstance(item, Node) and item.type is TypeNode.OR


def _all_equal_as_formula(item: Any) -> Any:
    is_all_equal = isinstance(item, ECtr) and isinstance(item.constraint, raw.ConstraintAllEqual)
    formula = raw.global_indirection(item.constraint) if is_all_equal else None
    return formula if isinstance(formula, Node) else item


def _of_lists(native: Function, term: Any, *others: Any, **keywords: Any) -> Any:
    """On a single list these hold anyway, but PyCSP3 writes what XCSP3 reads as a rule on its items."""
    lists = [term, *others] if others else list(term)
    return raw.ConstraintDummyConstant(1) if len(lists) < 2 else native(lists, **keywords)


def _table_key(rows: tuple[Any, ...]) -> tuple[Any, ...]:
    hash(rows)  # PyCSP3 relies on the TypeError for rows that hold lists
    return rows


def _install_constraints() -> None:
    redirect(functions.AllDifferentList)(_of_lists)
    redirect(functions.AllEqualList)(_of_lists)
    # PyCSP3 takes two tables with the same hash for the same table, and Python hashes -1 as it does -2.
    raw.hash = _table_key

    @redirect(functions._bool_interpretation_for_in)
    def _membership(native: Function, item: Any, members: Any, expected: bool) -> Any:
        """PyCSP3 posts `3 not in [x, y]` as `3 in [x, y]`."""
        if not expected and isinstance(item, int) and isinstance(members, list | tuple):
            return functions.Count(members, value=item) == 0
        return native(item, members, expected)
