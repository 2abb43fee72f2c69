"""Catch PyCSP3's own constraints when they are given intervals, or are built and thrown away.

PyCSP3 flattens its arguments, so it would read `x.end` as two constants and say nothing, and it fails on an
interval with a message about its own internals.
"""

import dis
import sys
from collections.abc import Iterator, Mapping, ValuesView
from types import FrameType
from typing import Any

from pycsp3 import functions
from pycsp3.classes.entities import ECtr
from pycsp3.classes.main.constraints import PartialConstraint, ScalarProduct
from pycsp3.classes.nodes import Node, TypeNode

from sched_core.bridge.redirect import Function, redirect
from sched_core.declared import refuse_declared_range
from sched_core.errors import ModelTypeError, Origin, is_library
from sched_core.kinds import Scheduled
from sched_core.recording import current
from sched_core.slips.calls import note_clause_without_phases

_ANY_OTHER = "pass start_of(x), end_of(x), length_of(x) or presence_of(x) for each interval"
_ADVICE = {
    "NoOverlap": "write SeqNoOverlap(intervals)",
    "Cumulative": "write SeqCumulative(intervals, heights, capacity), or limit a sum of pulse(x, height)",
    "AllDifferent": "write SeqNoOverlap(intervals) to keep them apart, or pass start_of(x) for each",
    "AllEqual": "write synchronize(main, intervals), or pass start_of(x) for each",
    "Increasing": "write chain(intervals), or pass start_of(x) for each",
    "Decreasing": "write chain(reversed(intervals)), or pass start_of(x) for each",
    "Precedence": "write chain(intervals) or end_before_start(a, b)",
    "Circuit": "write SeqNoOverlap(sequence, transition_matrix), and read the route with next_arg",
    "Maximum": "write makespan(intervals), or pass end_of(x) for each",
    "Minimum": "write earliest_start(intervals), or pass start_of(x) for each",
    "Count": "write count_present(intervals), or pass presence_of(x) for each",
    "ExactlyOne": "write alternative(main, intervals) or exactly_k_present(intervals, 1)",
    "AtLeastOne": "write at_least_k_present(intervals, 1)",
    "AtMostOne": "write at_most_k_present(intervals, 1)",
}
_OTHERS = """
    AllDifferentList AllEqualList AllHold And AnyHold BinPacking Cardinality Channel Clause Exist Flow Hamming
    If Iff Knapsack LexDecreasing LexIncreasing MaximumArg Mdd MinimumArg NValues NoneHold Not NotAllEqual
    NotExist NumberDistinctValues Or Product Regular Sum Table Xor
    both conjunction disjunction either iff ift imply xor
"""
_CONSTRAINTS = dict.fromkeys(_OTHERS.split(), _ANY_OTHER) | _ADVICE
# Arguments that hold plain data, where a declared range may well be meant, and which may be large.
_DATA = dict.fromkeys(["supports", "conflicts", "values", "excepting", "arcs"])
_CACHE, _COMPARE, _DISCARD = (dis.opmap[name] for name in ("CACHE", "COMPARE_OP", "POP_TOP"))


def install() -> None:
    for name in _CONSTRAINTS:
        redirect(getattr(functions, name))(_guarded(name))
    for owner in PartialConstraint, ScalarProduct:
        for name in "lt", "le", "gt", "ge", "eq", "ne", "add", "sub", "mul":
            setattr(owner, f"__{name}__", _guarded_operator(getattr(owner, f"__{name}__")))
    build, initialise = Node.build, ECtr.__init__

    def build_node(operator: Any, *args: Any) -> Any:
        if operator is not TypeNode.SET:
            # For `+` and `*`, PyCSP3 passes both operands in one tuple.
            for arg in args[0] if len(args) == 1 and type(args[0]) is tuple else args:
                refuse_declared_range(arg, "an operand")
        node = build(operator, *args)
        if isinstance(node, Node):
            _note_if_discarded()
        return node

    def initialise_constraint(self: Any, constraint: Any) -> None:
        initialise(self, constraint)
        _note_if_discarded()

    Node.build, ECtr.__init__ = staticmethod(build_node), initialise_constraint


def _guarded(name: str) -> Function:
    def guard(native: Function, /, *args: Any, **options: Any) -> Any:
        if current().intervals:
            args = tuple(_checked(arg, name) for arg in args)
            options = {key: arg if key in _DATA else _checked(arg, name) for key, arg in options.items()}
        if name == "Clause" and options.get("phases") is None:
            note_clause_without_phases()
        return native(*args, **options)

    return guard


def _guarded_operator(native: Function) -> Function:
    def operate(self: Any, other: Any) -> Any:
        refuse_declared_range(other, "an operand")
        return native(self, other)

    return operate


def _checked(arg: Any, name: str) -> Any:
    """Return the argument, as a list if looking into it uses it up."""
    if isinstance(arg, Iterator):
        arg = list(arg)
    _refuse_intervals(arg, name)
    return arg


def _refuse_intervals(value: Any, name: str) -> None:
    refuse_declared_range(value, name)
    if isinstance(value, Scheduled):
        raise ModelTypeError(
            f"{name} is PyCSP3's, and takes integer variables, not {value!r}: {_CONSTRAINTS[name]}"
        )
    if isinstance(value, list | tuple | set | frozenset | ValuesView | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            _refuse_intervals(item, name)


def _note_if_discarded() -> None:
    """Note a constraint of PyCSP3's that is a whole statement, such as `x < y` on a line of its own.

    PyCSP3 copies and rebuilds its constraints, so they cannot be followed to `satisfy` as ours are. But the
    user's bytecode shows a result that is dropped at once.
    """
    called: FrameType = sys._getframe(1)
    while (frame := called.f_back) and is_library(frame):
        called = frame
    if frame is None:
        return
    code = frame.f_code.co_code
    here, following = frame.f_lasti, frame.f_lasti + 2
    # Instructions take two bytes, and may be followed by filler.
    while following < len(code) - 2 and code[following] == _CACHE:
        following += 2
    if following >= len(code) or code[following] != _DISCARD:
        return
    while code[here] == _CACHE:
        here -= 2
    if code[here] == _COMPARE or called.f_code.co_name in _CONSTRAINTS:
        current().journal.note(
            "discarded",
            Origin(frame.f_code.co_filename, frame.f_lineno),
            "this constraint is never posted, so it has no effect. Pass it to satisfy(...)",
        )
