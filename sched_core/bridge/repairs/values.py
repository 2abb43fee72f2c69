"""Make PyCSP3's expressions behave as values: using one never changes it.

PyCSP3 often builds a result by editing an operand. After `s = Sum(x)`, the comparisons `s >= 4` and `s <= 8`
are one object with one condition, and `~c` flips `c`. We leave its code as it is, and hand a copy to each
function that edits. A copy is only as deep as the edit, so the rest of the expression stays shared.
"""

from copy import copy
from typing import Any

from pycsp3 import functions
from pycsp3.classes.entities import ECtr, ECtrs, EMetaCtr
from pycsp3.classes.main import constraints as raw
from pycsp3.classes.main.objectives import ObjectivePartial
from pycsp3.classes.main.variables import Variable
from pycsp3.classes.nodes import Node, TypeNode
from pycsp3.tools.curser import OpOverrider

from sched_core.bridge.redirect import Function, redirect

# The methods that edit a sum, a count, an extremum or a lookup. `__radd__` and `__rmul__` are aliases.
_EDITING_METHODS = (
    *("add_condition", "__eq__", "among", "is_in", "not_among", "is_not_in"),
    *("__neg__", "__add__", "__sub__", "__mul__", "__getitem__"),
)


def _shallow(original: Any) -> Any:
    """As `copy.copy`, but faster, and without calling `__new__`."""
    twin = object.__new__(type(original))
    vars(twin).update(vars(original))
    return twin


def _copy_node(node: Any) -> Any:
    """Copy a node and its sons, but not their sons."""
    if node.is_leaf():
        return node
    sons = [Node(son.type, son.cnt) for son in node.cnt]
    return Node(node.type, sons).note(node.comment).tag(node.tags)


def _copy_constraint(constraint: Any) -> Any:
    twin = _shallow(constraint)
    twin.attributes, twin.arguments = list(constraint.attributes), copy(constraint.arguments)
    for name, argument in constraint.arguments.items():
        if argument is None:  # a condition that PyCSP3 took away
            continue
        twin.arguments[name] = _shallow(argument)
        if isinstance(argument.content, list):
            twin.arguments[name].content = _copy_list(argument.content)
    return twin


def _copy_list(items: list[Any]) -> list[Any]:
    """Keep the list's class, from which PyCSP3 tells what can be indexed by a variable."""
    return type(items)(items)


def _copy_entity(entity: Any) -> Any:
    """Copy what `satisfy` is given: a constraint, a meta-constraint or a slide."""
    if isinstance(entity, ECtr) and entity.constraint.arguments:
        twin = _shallow(entity)
        twin.constraint = _copy_constraint(entity.constraint)
    elif isinstance(entity, EMetaCtr | ECtrs):
        twin = _shallow(entity)
        twin.entities = [_copy_entity(member) for member in entity.entities]
    else:
        return entity
    twin.tags = list(entity.tags)
    return twin


def _copy_partial(operand: Any) -> Any:
    is_partial = isinstance(operand, raw.PartialConstraint)
    return raw.PartialConstraint(_copy_constraint(operand.constraint)) if is_partial else operand


def _on_copies(native: Function, *operands: Any) -> Any:
    return native(*map(_copy_partial, operands))


def _shift(native: Function, left: Any, right: Any, **options: Any) -> Any:
    """PyCSP3 turns `(x + 2) + 1` into `x + 3` by editing the 2."""
    is_constant = isinstance(right, int | raw.ConstraintDummyConstant)
    if is_constant and isinstance(left, Node) and left.type in (TypeNode.ADD, TypeNode.SUB):
        left = _copy_node(left)
    return native(left, right, **options)


def install() -> None:
    _install_operators()
    _install_posting()
    _install_data()


def _install_operators() -> None:
    for name in _EDITING_METHODS:
        redirect(getattr(raw.PartialConstraint, name))(_on_copies)
    redirect(functions._bool_interpretation_for_in)(_on_copies)
    redirect(OpOverrider.__add__)(_shift)
    redirect(OpOverrider.__sub__)(_shift)

    @redirect(OpOverrider.__invert__)
    def _invert(native: Function, operand: Any) -> Any:
        return native(_copy_node(operand) if isinstance(operand, Node) else operand)

    @redirect(raw.ScalarProduct.__mul__)
    def _scale(native: Function, product: Any, factor: Any) -> Any:
        twin = _shallow(product)
        twin.coeffs = _copy_list(product.coeffs)
        return native(twin, factor)

    # These two take a constraint's condition away when it becomes part of a formula.
    @redirect(raw.global_indirection)
    def _as_formula(native: Function, constraint: Any) -> Any:
        return native(_copy_constraint(constraint))

    @redirect(raw._Auxiliary.replace_constraint_with_condition)
    def _as_term(native: Function, self: Any, entity: Any) -> Any:
        return native(self, _copy_entity(entity))


def _install_posting() -> None:
    """Compiling shortens the lists of whatever is posted to text, such as `x[]`."""

    @redirect(functions._complete_partial_forms_of_constraints)
    def _post(native: Function, entities: Any) -> Any:
        return native([_copy_entity(entity) for entity in entities])

    set_objective = ObjectivePartial.__init__
    ObjectivePartial.__init__ = lambda self, way, partial: set_objective(self, way, _copy_partial(partial))


def _install_data() -> None:
    """The user's lists and domains are values too."""

    @redirect(raw.Constraint.arg)
    def _keep(native: Function, self: Any, name: Any, content: Any, **options: Any) -> Any:
        """A script may fill the same list again for its next constraint."""
        return native(self, name, _copy_list(content) if isinstance(content, list) else content, **options)

    @redirect(functions._Extension)
    def _table(native: Function, *, table: Any, **options: Any) -> Any:
        """PyCSP3 sorts the table."""
        return native(table=list(table) if isinstance(table, list) else table, **options)

    @redirect(Node.build)
    def _build(native: Function, operator: Any, *operands: Any) -> Any:
        """PyCSP3 takes 0 out of a divisor's domain, which the other variables of an array may share."""
        is_division = operator is TypeNode.DIV or operator is TypeNode.MOD
        if is_division and len(operands) == 2 and isinstance(operands[1], Variable):
            _unshare_domain(operands[1])
        return native(operator, *operands)


def _unshare_domain(variable: Any) -> None:
    shared, own = variable.dom, _shallow(variable.dom)
    own.original_values, own.values = list(shared.original_values), None
    if Variable.name2obj.get(variable.id) is variable:
        variable.dom = own
