"""One value class for each constraint of XCSP3-core.

Groups, blocks and slides are unrolled by the reader, and symbols are numbered, so these are all that a
consumer meets. Wherever XCSP3 allows a variable, a constant or an expression, the field holds a `Term`.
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
    """Where a constraint stands in its file, with the classes and note of it and of the blocks around it."""

    line: int = 0
    classes: frozenset[str] = frozenset()
    note: str = ""


@dataclass(frozen=True, slots=True)
class Constraint:
    source: Source = field(default=Source(), kw_only=True, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Intension(Constraint):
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
    terms: Terms
    transitions: tuple[Transition, ...]


@dataclass(frozen=True, slots=True)
class AllDifferent(Constraint):
    """The matrix form is read as one constraint for each row and each column."""

    terms: Terms
    excepted: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class AllDifferentLists(Constraint):
    lists: tuple[Terms, ...]
    excepted: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True, slots=True)
class AllEqual(Constraint):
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
    """Each value first occurs after the value before it. With `covered`, every value occurs."""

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
    terms: Terms
    values: Terms
    occurs: tuple[Term | Domain, ...]
    closed: bool = False


@dataclass(frozen=True, slots=True)
class Extremum(Constraint):
    kind: Literal["minimum", "maximum"]
    terms: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class ExtremumArg(Constraint):
    """The condition holds for the position of an extreme term, counted from `start_index`."""

    kind: Literal["minimum", "maximum"]
    terms: Terms
    condition: Condition
    rank: Rank = "any"
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class Element(Constraint):
    """`terms[index - start_index]` meets the condition. Without an index, some term does."""

    terms: Terms
    index: Term | None
    condition: Condition
    rank: Rank = "any"
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class MatrixElement(Constraint):
    matrix: tuple[Terms, ...]
    row: Term
    column: Term
    condition: Condition
    start_row: int = 0
    start_column: int = 0


@dataclass(frozen=True, slots=True)
class Channel(Constraint):
    """`first[i] = j` implies `second[j] = i`. The form with one list has it on both sides."""

    first: Terms
    second: Terms
    first_start: int = 0
    second_start: int = 0


@dataclass(frozen=True, slots=True)
class ChannelValue(Constraint):
    """Exactly one of the 0/1 terms is 1, and `value` is its position."""

    terms: Terms
    value: Term
    start_index: int = 0


@dataclass(frozen=True, slots=True)
class NoOverlap(Constraint):
    origins: Terms
    lengths: Terms
    zero_ignored: bool = True


@dataclass(frozen=True, slots=True)
class NoOverlapBoxes(Constraint):
    """No-overlap in several dimensions: one tuple of origins and one of lengths for each box."""

    origins: tuple[Terms, ...]
    lengths: tuple[Terms, ...]
    zero_ignored: bool = True


@dataclass(frozen=True, slots=True)
class Cumulative(Constraint):
    """`ends` in the file are read as separate equations."""

    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition


@dataclass(frozen=True, slots=True)
class BinPacking(Constraint):
    """One condition for every bin in use, or a tuple of conditions for the bins 0, 1, 2 and so on."""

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
    """A clause needs no class of its own: it is read as an `Intension`."""

    terms: Terms
    values: tuple[int, ...]
