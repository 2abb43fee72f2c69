"""One value class for each constraint of XCSP3-core.

Groups, blocks and slides are unrolled by the reader, and symbols are numbered, so these are all that a
consumer meets. Wherever XCSP3 allows a variable, a constant or an expression, the field holds a `Term`.

The meanings are those of the XCSP3 team's solution checker; `docs/xcsp3.md` lists the few departures. A list
may be empty unless its class says otherwise, and lists that run in parallel have the same length.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term

Terms: TypeAlias = tuple[Term, ...]
Order: TypeAlias = Literal["lt", "le", "ge", "gt"]
Rank: TypeAlias = Literal["any", "first", "last"]
Transition: TypeAlias = tuple[str, int, str]


class Condition(NamedTuple):
    """`operator` is lt, le, ge, gt, eq or ne with a term, or in or notin with a `Domain`."""

    operator: str
    operand: Term | Domain


class Source(NamedTuple):
    """Where a constraint stands in its file, with the classes and note of it and of the blocks around it.

    `tag` is the element that it was read from, and `id` the nearest id on it or around it.
    """

    line: int = 0
    classes: frozenset[str] = frozenset()
    note: str = ""
    tag: str = ""
    id: str = ""


@dataclass(frozen=True, slots=True)
class Constraint:
    """`file` is the script that states the constraint. It is empty for one read from an XCSP3 file."""

    source: Source = field(default=Source(), kw_only=True, compare=False, repr=False)
    file: str = field(default="", kw_only=True, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Intension(Constraint):
    """The predicate has a value, and it is not 0. A clause and a reified element are read as this too."""

    predicate: Term


@dataclass(frozen=True, slots=True)
class Extension(Constraint):
    """A table. `None` in a row is the star, which matches every value. A unary table holds a `Domain`."""

    terms: Terms
    rows: tuple[tuple[int | None, ...], ...] | Domain
    positive: bool = True


@dataclass(frozen=True, slots=True)
class Regular(Constraint):
    """The automaton may be non-deterministic."""

    terms: Terms
    transitions: tuple[Transition, ...]
    start: str
    finals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Mdd(Constraint):
    """A path from the root to the terminal spells the terms.

    The reader sorts the transitions by layer and drops dead ends. So the first transition leaves the root,
    the last one enters the terminal, and every path has one transition for each term.
    """

    terms: Terms
    transitions: tuple[Transition, ...]


@dataclass(frozen=True, slots=True)
class AllDifferent(Constraint):
    """The matrix form is read as one constraint for each row and each column."""

    terms: Terms
    excepted: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class AllDifferentLists(Constraint):
    """No two lists take the same tuple, unless it is excepted."""

    lists: tuple[Terms, ...]
    excepted: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True, slots=True)
class AllEqual(Constraint):
    """The terms take at most one value that is not excepted. Lists are read as one of these a column."""

    terms: Terms
    excepted: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Ordered(Constraint):
    """`terms[i] + lengths[i] <operator> terms[i + 1]`. Lengths left out of the file are read as zeros."""

    terms: Terms
    operator: Order
    lengths: Terms


@dataclass(frozen=True, slots=True)
class Lex(Constraint):
    """The matrix form is read as one constraint on the rows and one on the columns."""

    lists: tuple[Terms, ...]
    operator: Order


@dataclass(frozen=True, slots=True)
class Precedence(Constraint):
    """A value may occur only after the value before it has. With `covered`, every value occurs.

    The values are distinct. Left out of the file, they are those of the domains, in rising order.
    """

    terms: Terms
    values: tuple[int, ...]
    covered: bool = False


@dataclass(frozen=True, slots=True)
class Sum(Constraint):
    """Coefficients left out of the file are read as ones. Knapsack and flow are read as sums."""

    terms: Terms
    coefficients: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class Count(Constraint):
    """Counts the terms that equal some value. A term counts once, even if two values are the same."""

    terms: Terms
    values: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class NValues(Constraint):
    terms: Terms
    condition: Condition
    excepted: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Cardinality(Constraint):
    """`values[i]` occurs `occurs[i]` times. Values may coincide. With `closed`, no other value occurs."""

    terms: Terms
    values: Terms
    occurs: tuple[Term | Domain, ...]
    closed: bool = False


@dataclass(frozen=True, slots=True)
class Extremum(Constraint):
    """There is at least one term."""

    kind: Literal["minimum", "maximum"]
    terms: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class ExtremumArg(Constraint):
    """The condition holds for the position of an extreme term, counted from `start_index`.

    Among ties, the rank picks the first or the last; with `any`, one position that meets the condition is
    enough. There is at least one term.
    """

    kind: Literal["minimum", "maximum"]
    terms: Terms
    condition: Condition
    rank: Rank = "any"
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class Element(Constraint):
    """`terms[index - start_index]` exists and meets the condition. Without an index, some term meets it.

    With rank `first` no earlier term meets the condition, and with `last` no later one.
    """

    terms: Terms
    index: Term | None
    condition: Condition
    rank: Rank = "any"
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class MatrixElement(Constraint):
    """`matrix[row - start_row][column - start_column]` exists and meets the condition."""

    matrix: tuple[Terms, ...]
    row: Term
    column: Term
    condition: Condition
    start_row: int = 0
    start_column: int = 0


@dataclass(frozen=True, slots=True)
class Channel(Constraint):
    """Each `first[i] = j` names a position of `second`, and `second[j] = i`.

    Positions count from `first_start` and `second_start`. Where `second` is longer, its other terms are free.
    The form with one list has it on both sides.
    """

    first: Terms
    second: Terms
    first_start: int = 0
    second_start: int = 0


@dataclass(frozen=True, slots=True)
class ChannelValue(Constraint):
    """Exactly one term is 1, and `value` is its position. The others may be anything but 1."""

    terms: Terms
    value: Term
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class NoOverlap(Constraint):
    """Of any two tasks, one has `origin + length <= origin` of the other, for negative lengths too.

    With `zero_ignored`, a task of length 0 is free. Without, it may touch another but not lie inside it.
    """

    origins: Terms
    lengths: Terms
    zero_ignored: bool = True


@dataclass(frozen=True, slots=True)
class NoOverlapBoxes(Constraint):
    """No-overlap in several dimensions: one tuple of origins and one of lengths for each box.

    Any two boxes are apart in some dimension. With `zero_ignored`, a box with any length 0 is free.
    """

    origins: tuple[Terms, ...]
    lengths: tuple[Terms, ...]
    zero_ignored: bool = True


@dataclass(frozen=True, slots=True)
class Cumulative(Constraint):
    """At every time, the heights of the tasks with `origin <= time < origin + length` meet the condition.

    That includes the times with no task, so a load of 0 must meet it too. A task of length 0 or less uses
    nothing, and heights may be negative. `ends` in the file are read as separate equations.
    """

    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class BinPacking(Constraint):
    """One condition for the load of every bin in use, or one each for the bins 0, 1, 2 and so on.

    A bin is in use when it holds an item, even of size 0. `conditions` apply to empty bins too, and leave a
    bin with any other number free. Limits and loads in the file are read as `conditions`.
    """

    bins: Terms
    sizes: tuple[int, ...]
    condition: Condition | None = None
    conditions: tuple[Condition, ...] = ()


@dataclass(frozen=True, slots=True)
class Circuit(Constraint):
    """The successors form one cycle of two nodes or more. A node outside it is its own successor."""

    successors: Terms
    size: Term | None = None
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class Instantiation(Constraint):
    """Each term has its value."""

    terms: Terms
    values: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Verbatim(Constraint):
    """A constraint outside XCSP3-core, which can be written but neither read nor checked.

    `element` is its XML, in which `@0`, `@1` and so on stand for the terms.
    """

    element: str
    terms: Terms
