"""A CP-SAT model under construction, held in the text format of `CpModelProto`.

Writing that text and parsing it once is quicker than `cp_model.CpModel`, whose import also loads pandas.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from schedport_solvers.cpsat import ranges
from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, truth, variable, weighted_sum
from schedport_solvers.cpsat.ranges import LIMIT, RELATIONS, Ranges
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported

Guards: TypeAlias = tuple[Literal, ...]
"""Enforcement literals: a constraint holds when all of them do."""

_MOST_LISTED_VALUES = 100_000


def check_magnitude(*numbers: int) -> None:
    if any(abs(number) > LIMIT for number in numbers):
        raise Unsupported("a value could pass 2^53 in magnitude, which would overflow CP-SAT")


class Fact(NamedTuple):
    """`lo <= expression <= hi` in every solution."""

    expression: Affine
    lo: int
    hi: int


class SatModel:
    """`facts` keeps the unconditional linear constraints.

    `starts` are the variables known to be start times, and `ends` holds the variable for `start + length`.
    """

    def __init__(self) -> None:
        self.domains: list[Ranges] = [((1, 1),)]
        self.constraints: list[str] = []
        self.facts: list[Fact] = []
        self.starts: set[int] = set()
        self.ends: dict[tuple[int, int], int] = {}
        self._members: dict[tuple[object, Ranges], Literal] = {}
        self._conjunctions: dict[frozenset[Literal], Literal] = {}
        self._names: dict[Affine, Affine] = {}

    def text(self, count: int | None = None) -> str:
        """Return the model, with all its constraints or the first `count`."""
        declarations = [f"variables{{domain:{ranges.flat(domain)}}}" for domain in self.domains]
        return "\n".join([*declarations, *self.constraints[:count]])

    def new_variable(self, domain: Ranges) -> Affine:
        if not domain:
            self.clause([])
            domain = ((0, 0),)
        check_magnitude(domain[0][0], domain[-1][1])
        if domain[0][0] == domain[-1][1]:
            return Affine((), domain[0][0])
        self.domains.append(domain)
        return variable(len(self.domains) - 1)

    def new_between(self, lo: int, hi: int) -> Affine:
        return self.new_variable(((lo, hi),) if lo <= hi else ())

    def new_literal(self) -> Literal:
        self.domains.append(((0, 1),))
        return len(self.domains) - 1

    def new_literals(self, count: int) -> range:
        self.domains += [((0, 1),)] * count
        return range(len(self.domains) - count, len(self.domains))

    def end_of(self, start: Affine, length: Affine) -> Affine:
        """Return `start + length` as one variable, and remember that it is the end of the two."""
        end = self.simple(start + length)
        if start.pairs and length.pairs:
            self.ends[start.pairs[0][0], length.pairs[0][0]] = end.pairs[0][0]
        return end

    def bounds(self, expression: Affine) -> tuple[int, int]:
        """Return its least and greatest value. Raises `Unsupported` when a partial sum could overflow."""
        lo = hi = expression.constant
        reach = abs(lo)
        for index, weight in expression.pairs:
            domain = self.domains[index]
            a, b = weight * domain[0][0], weight * domain[-1][1]
            if weight < 0:
                a, b = b, a
            lo, hi, reach = lo + a, hi + b, reach + (b if b > -a else -a)
        if reach > LIMIT:
            check_magnitude(reach)
        return lo, hi

    def reach(self, expression: Affine) -> int:
        """Return the greatest magnitude of a partial sum, without raising."""
        extents = [(weight, self.domains[index]) for index, weight in expression.pairs]
        return abs(expression.constant) + sum(abs(w) * max(-d[0][0], d[-1][1]) for w, d in extents)

    def values(self, expression: Affine) -> list[int]:
        """Return, in order, a superset of the values that it can take."""
        lo, hi = self.bounds(expression)
        single = len(expression.pairs) == 1
        domain = self.domains[expression.pairs[0][0]] if single else ((lo, hi),)
        if ranges.size(domain) > _MOST_LISTED_VALUES:
            raise Unsupported(f"a constraint would list more than {_MOST_LISTED_VALUES} values of one term")
        weight, offset = (expression.pairs[0][1], expression.constant) if single else (1, 0)
        return sorted(weight * value + offset for value in Domain(domain))

    def add(self, kind: str, body: str, guards: Guards = ()) -> int:
        """Add a `ConstraintProto`, and return its index."""
        guarded = f"enforcement_literal:{list(guards)} " if guards else ""
        self.constraints.append(f"constraints{{{guarded}{kind}{{{body}}}}}")
        return len(self.constraints) - 1

    def clause(self, literals: Iterable[Literal], guards: Guards = ()) -> None:
        members = dict.fromkeys([*literals, *(~guard for guard in guards)])
        if TRUE not in members:
            self.add("bool_or", f"literals:{[literal for literal in members if literal != FALSE]}")

    def exactly_one(self, literals: Sequence[Literal]) -> None:
        self.add("exactly_one", f"literals:{[literal for literal in literals if literal != FALSE]}")

    def at_most_one(self, literals: Sequence[Literal]) -> None:
        if len(possible := [literal for literal in literals if literal != FALSE]) > 1:
            self.add("at_most_one", f"literals:{possible}")

    def circuit(self, arcs: Sequence[tuple[int, int, Literal]]) -> None:
        """The chosen arcs form one cycle through the nodes whose self-loop is not chosen."""
        if arcs:
            tails, heads, literals = map(list, zip(*arcs, strict=True))
            self.add("circuit", f"tails:{tails} heads:{heads} literals:{literals}")

    def restrict(self, expression: Affine, allowed: Ranges, guards: Guards = ()) -> None:
        """Keep the expression in the ranges."""
        lo, hi = self.bounds(expression)
        allowed = ranges.clip(allowed, lo, hi)
        if allowed == ((lo, hi),) or FALSE in guards:
            return
        if not allowed:
            self.clause([], guards)
            return
        indices, weights = zip(*expression.pairs, strict=True)
        domain = [end - expression.constant for pair in allowed for end in pair]
        body = f"vars:{list(indices)} coeffs:{list(weights)} domain:{domain}"
        guards = guards and tuple([guard for guard in guards if guard != TRUE])
        self.add("linear", body, guards)
        if not guards:
            self.facts.append(Fact(expression, allowed[0][0], allowed[-1][1]))

    def confine(self, expression: Affine, allowed: Ranges, when: Literal = TRUE) -> None:
        """Keep the expression in the ranges when the literal holds, by its variable's domain if possible."""
        if when == TRUE and len(expression.pairs) == 1:
            ((index, weight),) = expression.pairs
            kept = ranges.intersect(
                self.domains[index], ranges.preimage(allowed, weight, expression.constant)
            )
            if kept:
                self.domains[index] = kept
                return
        self.restrict(expression, allowed, (when,))

    def compare(self, left: Affine, relation: str, right: Affine | int, guards: Guards = ()) -> None:
        self.restrict(left - right, RELATIONS[relation], guards)

    def member(self, expression: Affine, allowed: Ranges) -> Literal:
        """Return the literal that holds exactly when the expression is in the ranges."""
        lo, hi = self.bounds(expression)
        allowed = ranges.clip(allowed, lo, hi)
        if not expression.pairs:
            return TRUE if allowed else FALSE
        if len(expression.pairs) == 1:
            ((index, scale),) = expression.pairs
            pairs, whole = ((index, 1),), self.domains[index]
            bare = Affine(pairs)
        else:
            scale = 1 if expression.pairs[0][1] > 0 else -1
            bare = Affine(expression.pairs) * scale
            whole = (self.bounds(bare),)
        inside = ranges.intersect(ranges.preimage(allowed, scale, expression.constant), whole)
        outside = ranges.intersect(ranges.complement(inside), whole)
        if not (inside and outside):
            return TRUE if inside else FALSE
        if whole == ((0, 1),) and len(bare.pairs) == 1:
            return bare.pairs[0][0] if inside == ((1, 1),) else ~bare.pairs[0][0]
        if (bare, inside) not in self._members:
            literal = self.new_literal()
            self._members[bare, inside], self._members[bare, outside] = literal, ~literal
            self.restrict(bare, inside, (literal,))
            self.restrict(bare, outside, (~literal,))
        return self._members[bare, inside]

    def holds(self, left: Affine, relation: str, right: Affine | int) -> Literal:
        return self.member(left - right, RELATIONS[relation])

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        members = frozenset(literals) - {TRUE}
        if FALSE in members or any(~literal in members for literal in members):
            return FALSE
        if len(members) < 2:
            return next(iter(members), TRUE)
        if members not in self._conjunctions:
            self._conjunctions[members] = literal = self.new_literal()
            self.add("bool_and", f"literals:{sorted(members)}", (literal,))
            self.clause([literal], tuple(sorted(members)))
        return self._conjunctions[members]

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return ~self.all_of(~literal for literal in literals)

    def simple(self, expression: Affine) -> Affine:
        """Return an equal expression of at most one variable, which most of CP-SAT's constraints need."""
        lo, hi = self.bounds(expression)
        if len(expression.pairs) < 2:
            return expression
        bare, offset = Affine(expression.pairs), expression.constant
        if bare not in self._names:
            self._names[bare] = self.new_between(lo - offset, hi - offset)
            self.compare(self._names[bare], "eq", bare)
        return self._names[bare] + offset

    def named(self, expression: Affine) -> Affine | None:
        """Return what `simple` has made of a longer expression, if anything."""
        name = self._names.get(Affine(expression.pairs))
        return name and name + expression.constant

    def shortened(self, expression: Affine) -> Affine:
        """Replace `start + length` by one variable: CP-SAT only reasons on precedences between two."""
        if not 2 <= len(expression.pairs) <= 4:
            return expression
        others = [pair for pair in expression.pairs if pair[0] not in self.starts]
        for (start, weight), (length, other) in product(expression.pairs, others):
            if weight == other and start in self.starts and self.domains[length][0][0] >= 0:
                both = variable(start) + variable(length)
                end = self.end_of(variable(start), variable(length))
                return self.shortened(weighted_sum([(1, expression), (-weight, both), (weight, end)]))
        return expression

    def choice(self, test: Literal, then: Affine, otherwise: Affine) -> Affine:
        if test in (TRUE, FALSE):
            return then if test == TRUE else otherwise
        if then.pairs == otherwise.pairs:
            return otherwise + truth(test) * (then.constant - otherwise.constant)
        result = self.new_variable(Domain.from_ranges([self.bounds(then), self.bounds(otherwise)]).ranges)
        self.compare(result, "eq", self.shortened(then), (test,))
        self.compare(result, "eq", self.shortened(otherwise), (~test,))
        return result
