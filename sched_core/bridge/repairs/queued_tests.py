"""Pair each `in` test with its own Boolean, and refuse a model in which one got lost.

A test such as `x in {1, 2}` joins PyCSP3's queue and gives a plain `True`, which stands for the test until a
function of PyCSP3 takes both. Python itself knows nothing of this: it makes one `True` of `True | True`.
"""

import dis
from types import FrameType
from typing import Any, NoReturn

from pycsp3 import compiler, functions
from pycsp3.classes.main import constraints as raw
from pycsp3.tools.curser import queue_in
from pycsp3.tools.utilities import flatten

from sched_core.bridge.redirect import Function, redirect
from sched_core.errors import ModelTypeError

_LONGEST_TEST_SHOWN = 60


def _refuse(problem: str) -> NoReturn:
    members, item = queue_in[-1]
    queue_in.clear()
    test = f"{item} in {set(members) if isinstance(members, frozenset) else members}"
    shown = test if len(test) <= _LONGEST_TEST_SHOWN else test[:_LONGEST_TEST_SHOWN] + "..."
    raise ModelTypeError(
        f"{problem}. An `in` test on a variable, such as `{shown}`, is a whole constraint; "
        "to combine or count such tests, write x.among(...) or x.not_among(...), with |, & and ~"
    )


def refuse_short_circuit(asker: FrameType) -> None:
    """Refuse the test just queued if `or` or `and` follows, where Python may skip the other side unseen."""
    code = asker.f_code.co_code
    ahead = code[asker.f_lasti + 2 : asker.f_lasti + 10 : 2]
    first, second, *_ = [dis.opname[opcode] for opcode in ahead if opcode != dis.opmap["CACHE"]] + ["", ""]
    is_jump = second == "TO_BOOL" or second.startswith("POP_JUMP")
    # Python 3.11 has one instruction for this, and later versions copy the value before they jump.
    if first.endswith("_OR_POP") or (first == "COPY" and is_jump):
        _refuse("Python's `or` and `and` cannot see into the model")


def _count_booleans(items: Any) -> int:
    return sum(isinstance(item, bool) for item in items)


def _take_latest(count: int) -> list[Any]:
    """Take tests off the end of the queue, and return them with the latest first."""
    return [queue_in.pop() for _ in range(count)]


def install() -> None:
    @redirect(raw.manage_global_indirection)
    def _operands(native: Function, *args: Any, **options: Any) -> Any:
        """PyCSP3 gives the latest test to the first Boolean, which swaps the sides of an implication."""
        if len(queue_in) > 1:
            count = _count_booleans(args[0] if len(args) == 1 and isinstance(args[0], list | tuple) else args)
            if count <= len(queue_in):
                queue_in.extend(_take_latest(count))
        return native(*args, **options)

    @redirect(functions.If)
    def _branches(native: Function, *tests: Any, Then: Any, Else: Any = None, meta: bool = False) -> Any:
        """PyCSP3 reads `Then` first, from the end of the queue, where the tests of `Else` are."""
        if Else is not None and len(queue_in) > 1 and not (meta or raw.options.use_meta):
            Then, Else = flatten(Then, call_cp_array=False), flatten(Else, call_cp_array=False)
            in_then, in_else = _count_booleans(Then), _count_booleans(Else)
            if in_then + in_else <= len(queue_in):
                of_else, of_then = _take_latest(in_else), _take_latest(in_then)
                queue_in.extend([*reversed(of_else), *reversed(of_then)])
        return native(*tests, Then=Then, Else=Else, meta=meta)

    @redirect(compiler.build_similar_constraints)
    def _compile(native: Function) -> None:
        """Until now, a waiting test may have been one that the script keeps for a later `satisfy`."""
        if queue_in:
            _refuse("an `in` test never reached satisfy: it was used as a value or combined with another")
        native()
