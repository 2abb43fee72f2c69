"""Find out which names a line of the user's code is unpacking something into.

PyCSP3 models unpack their data: `name, hours = order`, or `names, hours = zip(*orders)`. Python tells the
record nothing but "iterate", so the record looks at the caller's bytecode to learn what is asked of it.
"""

import dis
from functools import lru_cache
from types import CodeType, FrameType
from typing import NamedTuple

_STORES = ("STORE_NAME", "STORE_FAST", "STORE_GLOBAL", "STORE_DEREF")


class Targets(NamedTuple):
    """The left side of an unpacking. `names` is empty unless each target is a plain name."""

    size: int
    names: tuple[str, ...]


def unpacking_targets(frame: FrameType) -> Targets | None:
    """Return what the frame is unpacking into at this moment, or None when it is doing something else."""
    return _unpackings(frame.f_code).get(frame.f_lasti)


@lru_cache(maxsize=256)
def _unpackings(code: CodeType) -> dict[int, Targets]:
    """Map the offset of each instruction that iterates for an unpacking to its targets."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    zips = {_start(step): None for step in steps if step.opname.startswith("LOAD") and step.argval == "zip"}
    found = {}
    for index, step in enumerate(steps):
        if step.opname != "UNPACK_SEQUENCE":
            continue
        size = step.argval
        found[step.offset] = Targets(size, _stored_names(steps[index + 1 : index + 1 + size], size))
        # A call begins where its function's name does. That of `zip(*records)` iterates over each record.
        before = steps[index - 1]
        if before.opname == "CALL_FUNCTION_EX" and _start(before) in zips:
            found[before.offset] = found[step.offset]
    return found


def _start(step: dis.Instruction) -> object:
    return step.positions and (step.positions.lineno, step.positions.col_offset)


def _stored_names(steps: list[dis.Instruction], size: int) -> tuple[str, ...]:
    names: list[str] = []
    for step in steps:
        if not step.opname.startswith(_STORES):
            break
        # Python 3.13 fuses a store with the next instruction, be it a store or a load.
        if step.opname == "STORE_FAST_STORE_FAST":
            names += step.argval
        else:
            names.append(step.argval if isinstance(step.argval, str) else step.argval[0])
    return tuple(names[:size]) if len(names) >= size else ()
