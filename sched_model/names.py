"""The names by which terms and solutions refer to the parts of a model.

There is one term type, that of XCSP3: an integer, a name, or an operation. So that a plain constraint can
speak of an interval, each value of an interval or a sequence has a name too. Those names hold a dot or an
`@`, which no XCSP3 variable can.

A solution gives these:

- `x`, `x[2]`: a variable of the user's.
- `h3.height`, `h4.holds`: a variable that the language added, such as a height that the solver chooses.
- `t3.present`: 1 if the optional interval 3 is present. Left out, it is 0.
- `t3.start`, `t3.end`: its times. When it is absent they are whatever the solver likes, and 0 if left out.
- `t3.size`: its work. This is needed only if it has an intensity and its size can vary.
- `q2.tie5`: of the members of sequence 2 with the same start and end, the one with the lowest value comes
  first. 5 is a position in the sequence. Left out, it is 0, and then the positions decide.

These follow from a solution:

- `t3.length`, and otherwise `t3.size`.
- `q2.rank5`: how many present members come before the one at position 5, or 0 when that is absent.
- `q2.next5`, `q2.previous5`: the position of its neighbour. That is the number of members when it has none,
  and its own when it is absent.
- `@7`: the value of `Model.definitions["@7"]`.
- `@horizon`: `Model.horizon.time`.
"""

from typing import Literal, TypeAlias, cast

Side: TypeAlias = Literal["start", "end"]
Field: TypeAlias = Literal["start", "end", "size", "length", "present"]
OrderField: TypeAlias = Literal["tie", "rank", "next", "previous"]

HORIZON = "@horizon"


def field_name(interval: int, field: Field) -> str:
    """Return the name of one value of an interval."""
    return f"t{interval}.{field}"


def field_of(name: str) -> tuple[int, Field] | None:
    """Return the interval and the field that a name stands for, or None for any other name."""
    owner, dot, field = name.partition(".")
    return (int(owner[1:]), cast(Field, field)) if dot and owner[0] == "t" else None


def order_name(sequence: int, field: OrderField, position: int) -> str:
    """Return the name of one value of a sequence's member."""
    return f"q{sequence}.{field}{position}"


def order_of(name: str) -> tuple[int, OrderField, int] | None:
    """Return the sequence, the field and the position that a name stands for, or None for any other name."""
    owner, dot, rest = name.partition(".")
    if not (dot and owner[0] == "q"):
        return None
    field = rest.rstrip("0123456789")
    return int(owner[1:]), cast(OrderField, field), int(rest[len(field) :])
