"""Each global constraint as formulas, sums and tables, for a solver that cannot be trusted with it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import singledispatch
from itertools import chain, combinations, pairwise

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.rewrites.draft import Draft, Pass, all_of, any_of, constraint_pass, meets
from schedport_xcsp.terms import Term, op

Fault = Callable[[c.Constraint, Draft], bool]

MOST_PAIRS = 2_000_000


def decompose(*faults: Fault) -> Pass:
    """Return the pass that decomposes each global constraint for which one of the faults is true."""

    def rule(draft: Draft, constraint: c.Constraint) -> None:
        if not _is_elementary(constraint) and any(fault(constraint, draft) for fault in faults):
            with draft.collecting() as parts:
                _expand(constraint, draft)
            for part in parts:
                rule(draft, part)
        else:
            draft.post(constraint)

    return constraint_pass(rule)


def _is_elementary(constraint: c.Constraint) -> bool:
    if isinstance(constraint, c.Extension):
        return isinstance(constraint.rows, Domain)
    return isinstance(constraint, c.Intension | c.Sum)


def _limit(items: int, others: int, what: str) -> None:
    if items * others > MOST_PAIRS:
        raise Unsupported(
            f"this form of {what} has to be decomposed, and {items} terms are too many for that"
        )


def _post_count(draft: Draft, formulas: Iterable[Term], condition: c.Condition) -> None:
    terms = tuple(map(draft.simplified, formulas))
    draft.post(c.Sum(terms, (1,) * len(terms), condition))


def _among(term: Term, values: Iterable[Term]) -> Term:
    return op("in", term, op("set", *values))


def _same(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return all_of(*(op("eq", a, b) for a, b in zip(first, second, strict=True)))


@singledispatch
def _expand(constraint: c.Constraint, draft: Draft) -> None:
    raise Unsupported(f"this form of {type(constraint).__name__} has no decomposition")


@_expand.register
def _extension(table: c.Extension, draft: Draft) -> None:
    assert not isinstance(table.rows, Domain)
    _limit(len(table.rows), len(table.terms), "extension")
    matches = [
        all_of(
            *(
                op("eq", term, value)
                for term, value in zip(table.terms, row, strict=True)
                if value is not None
            )
        )
        for row in table.rows
    ]
    draft.require(any_of(*matches) if table.positive else op("not", any_of(*matches)))


@_expand.register
def _regular(automaton: c.Regular, draft: Draft) -> None:
    """A variable for each position holds the set of states reached, which is a function of the word."""
    moves: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for state, value, target in automaton.transitions:
        moves[state].append((value, target))
    layer, before = [frozenset([automaton.start])], draft.variable(0)
    for term in automaton.terms:
        reached: dict[frozenset[str], int] = {}
        rows = []
        for number, states in enumerate(layer):
            targets: dict[int, set[str]] = defaultdict(set)
            for value, target in (move for state in states for move in moves[state]):
                targets[value].add(target)
            rows += [(number, v, reached.setdefault(frozenset(t), len(reached))) for v, t in targets.items()]
        _limit(len(automaton.terms), len(rows), "regular")
        layer, after = list(reached), draft.fresh((0, max(len(reached) - 1, 0)))
        draft.post(c.Extension((before, term, after), tuple(rows)))
        before = after
    draft.require(_among(before, [n for n, states in enumerate(layer) if states & set(automaton.finals)]))


@_expand.register
def _mdd(diagram: c.Mdd, draft: Draft) -> None:
    sources = {source for source, _, _ in diagram.transitions}
    targets = {target for _, _, target in diagram.transitions}
    root = min(sources - targets, default="")
    _regular(c.Regular(diagram.terms, diagram.transitions, root, tuple(targets - sources)), draft)


@_expand.register
def _all_different(constraint: c.AllDifferent, draft: Draft) -> None:
    _limit(len(constraint.terms), len(constraint.terms), "allDifferent")
    for a, b in combinations(constraint.terms, 2):
        draft.require(op("or", op("ne", a, b), _among(a, constraint.excepted)))


@_expand.register
def _all_different_lists(constraint: c.AllDifferentLists, draft: Draft) -> None:
    _limit(len(constraint.lists), sum(map(len, constraint.lists)), "allDifferent")
    for a, b in combinations(constraint.lists, 2):
        draft.require(any_of(op("not", _same(a, b)), *(_same(a, row) for row in constraint.excepted)))


@_expand.register
def _all_equal(constraint: c.AllEqual, draft: Draft) -> None:
    terms, excepted = constraint.terms, constraint.excepted
    _limit(len(terms), len(terms) if excepted else 1, "allEqual")
    for a, b in combinations(terms, 2) if excepted else pairwise(terms):
        draft.require(op("or", op("eq", a, b), _among(a, excepted), _among(b, excepted)))


@_expand.register
def _ordered(constraint: c.Ordered, draft: Draft) -> None:
    for (a, b), length in zip(pairwise(constraint.terms), constraint.lengths, strict=False):
        draft.require(op(constraint.operator, op("add", a, length) if length else a, b))


@_expand.register
def _lex(constraint: c.Lex, draft: Draft) -> None:
    strictly = constraint.operator[0] + "t"
    for first, second in pairwise(constraint.lists):
        rest: Term = int(constraint.operator != strictly)
        for a, b in reversed(list(zip(first, second, strict=True))):
            rest = draft.variable(op("or", op(strictly, a, b), op("and", op("eq", a, b), rest)))
        draft.require(rest)


@_expand.register
def _precedence(constraint: c.Precedence, draft: Draft) -> None:
    for earlier, later in pairwise(constraint.values):
        seen: Term = 0
        for term in constraint.terms:
            draft.require(op("or", op("ne", term, later), seen))
            seen = draft.variable(op("or", seen, op("eq", term, earlier)))
    if constraint.covered and constraint.values:
        draft.require(_among(constraint.values[-1], constraint.terms))


@_expand.register
def _count(constraint: c.Count, draft: Draft) -> None:
    hits = [(term, draft.simplified(_among(term, constraint.values))) for term in constraint.terms]
    if any(hit == 0 for _, hit in hits):
        draft.post(replace(constraint, terms=tuple(term for term, hit in hits if hit != 0)))
    else:
        _post_count(draft, (hit for _, hit in hits), constraint.condition)


@_expand.register
def _n_values(constraint: c.NValues, draft: Draft) -> None:
    terms = constraint.terms
    _limit(len(terms), len(terms), "nValues")
    firsts = (op("not", _among(term, (*terms[:i], *constraint.excepted))) for i, term in enumerate(terms))
    _post_count(draft, firsts, constraint.condition)


@_expand.register
def _cardinality(constraint: c.Cardinality, draft: Draft) -> None:
    _limit(len(constraint.terms), len(constraint.values), "cardinality")
    for value, occurs in zip(constraint.values, constraint.occurs, strict=True):
        condition = c.Condition("in" if isinstance(occurs, Domain) else "eq", occurs)
        draft.post(c.Count(constraint.terms, (value,), condition))
    for term in constraint.terms if constraint.closed else ():
        draft.require(_among(term, constraint.values))


@_expand.register
def _extremum(constraint: c.Extremum, draft: Draft) -> None:
    operator, extreme = constraint.condition
    if operator != "eq" or isinstance(extreme, Domain):
        extreme = draft.fresh(draft.span(op(constraint.kind[:3], *constraint.terms)))
        draft.require(meets(extreme, constraint.condition))
    within, beyond = ("le", "ge") if constraint.kind == "maximum" else ("ge", "le")
    draft.require(all_of(*(op(within, term, extreme) for term in constraint.terms)))
    draft.require(any_of(*(op(beyond, term, extreme) for term in constraint.terms)))


def _ranked(draft: Draft, hits: list[Term], rank: c.Rank) -> list[Term]:
    """Return for each position whether it is a hit that the rank allows."""
    if rank == "any":
        return hits
    if rank == "last":
        return _ranked(draft, hits[::-1], "first")[::-1]
    seen: Term = 0
    chosen: list[Term] = []
    for hit in hits:
        chosen.append(op("and", hit, op("not", seen)))
        seen = draft.variable(op("or", seen, hit))
    return chosen


@_expand.register
def _extremum_arg(constraint: c.ExtremumArg, draft: Draft) -> None:
    extreme = draft.variable(op(constraint.kind[:3], *constraint.terms))
    hits = _ranked(draft, [op("eq", term, extreme) for term in constraint.terms], constraint.rank)
    positions = enumerate(hits, constraint.start_index)
    draft.require(any_of(*(op("and", hit, meets(i, constraint.condition)) for i, hit in positions)))


@_expand.register
def _element(constraint: c.Element, draft: Draft) -> None:
    hits = [meets(term, constraint.condition) for term in constraint.terms]
    if constraint.index is None:
        draft.require(any_of(*hits))
        return
    first = constraint.start_index
    index = draft.variable(constraint.index, (first, first + len(hits) - 1))
    for position, hit in enumerate(_ranked(draft, hits, constraint.rank), first):
        draft.require(op("or", op("ne", index, position), hit))


@_expand.register
def _matrix_element(constraint: c.MatrixElement, draft: Draft) -> None:
    height, width = len(constraint.matrix), max(map(len, constraint.matrix), default=0)
    row = draft.variable(op("sub", constraint.row, constraint.start_row), (0, height - 1))
    column = draft.variable(op("sub", constraint.column, constraint.start_column), (0, width - 1))
    cell = draft.fresh((0, max(height * width - 1, 0)))
    draft.post(c.Extension((row, column, cell), tuple((*divmod(i, width), i) for i in range(height * width))))
    draft.post(c.Element(tuple(chain.from_iterable(constraint.matrix)), cell, constraint.condition))


@_expand.register
def _channel(constraint: c.Channel, draft: Draft) -> None:
    _limit(len(constraint.first), len(constraint.second), "channel")
    for i, term in enumerate(constraint.first, constraint.first_start):
        draft.post(c.Element(constraint.second, term, c.Condition("eq", i), "any", constraint.second_start))
    draft.post(c.AllDifferent(constraint.first))


@_expand.register
def _channel_value(constraint: c.ChannelValue, draft: Draft) -> None:
    first = constraint.start_index
    value = draft.variable(constraint.value, (first, first + len(constraint.terms) - 1))
    for position, term in enumerate(constraint.terms, first):
        draft.require(op("iff", op("eq", term, 1), op("eq", value, position)))


@_expand.register
def _no_overlap(constraint: c.NoOverlap, draft: Draft) -> None:
    origins, lengths = (
        tuple((term,) for term in terms) for terms in (constraint.origins, constraint.lengths)
    )
    _boxes(c.NoOverlapBoxes(origins, lengths, constraint.zero_ignored), draft)


@_expand.register
def _boxes(constraint: c.NoOverlapBoxes, draft: Draft) -> None:
    _limit(len(constraint.origins), len(constraint.origins), "noOverlap")
    for (a, a_lengths), (b, b_lengths) in combinations(
        zip(constraint.origins, constraint.lengths, strict=True), 2
    ):
        sides = zip(a + b, a_lengths + b_lengths, b + a, strict=True)
        apart = [op("le", op("add", origin, length), other) for origin, length, other in sides]
        empty = [op("eq", length, 0) for length in a_lengths + b_lengths if constraint.zero_ignored]
        draft.require(any_of(*apart, *empty))


@_expand.register
def _cumulative(constraint: c.Cumulative, draft: Draft) -> None:
    """The load changes only where a task starts or ends, and a capacity is first passed where it rises."""
    _limit(len(constraint.origins), 8 * len(constraint.origins), "cumulative")
    starts = constraint.origins
    ends = [draft.variable(op("add", *task)) for task in zip(starts, constraint.lengths, strict=True)]
    draft.require(meets(0, constraint.condition))
    is_capacity = constraint.condition.operator in ("le", "lt")
    falls_at_ends = all(draft.span(height)[0] >= 0 for height in constraint.heights)
    for time in starts if is_capacity and falls_at_ends else (*starts, *ends):
        running = (op("and", op("le", s, time), op("lt", time, e)) for s, e in zip(starts, ends, strict=True))
        draft.post(c.Sum(tuple(map(draft.simplified, running)), constraint.heights, constraint.condition))


@_expand.register
def _bin_packing(constraint: c.BinPacking, draft: Draft) -> None:
    bins, conditions = constraint.bins, constraint.conditions
    spans = [draft.span(term) for term in bins]
    numbers = range(len(conditions)) if constraint.condition is None else Domain.from_ranges(spans)
    _limit(len(bins), numbers.size if isinstance(numbers, Domain) else len(numbers), "binPacking")
    for number in numbers:
        inside = tuple(draft.simplified(op("eq", term, number)) for term in bins)
        if constraint.condition is None:
            draft.post(c.Sum(inside, constraint.sizes, conditions[number]))
        elif draft.simplified(meets(0, constraint.condition)) == 1:
            draft.post(c.Sum(inside, constraint.sizes, constraint.condition))
        else:
            sizes = constraint.sizes
            load = draft.fresh((sum(min(size, 0) for size in sizes), sum(max(size, 0) for size in sizes)))
            draft.post(c.Sum(inside, sizes, c.Condition("eq", load)))
            draft.require(op("or", meets(load, constraint.condition), op("not", any_of(*inside))))


@_expand.register
def _circuit(constraint: c.Circuit, draft: Draft) -> None:
    """Ranks count the steps from the cycle's first node, and are 0 outside the cycle."""
    n, first = len(constraint.successors), constraint.start_index
    _limit(n, n, "circuit")
    nexts = [draft.variable(op("sub", term, first), (0, n - 1)) for term in constraint.successors]
    visited = [draft.simplified(op("ne", term, i)) for i, term in enumerate(nexts)]
    roots = [draft.variable(formula) for formula in _ranked(draft, visited, "first")]
    ranks = [draft.fresh((0, n - 1)) for _ in nexts]
    draft.require(any_of(*visited))
    draft.post(c.AllDifferent(tuple(nexts)))
    for i in range(n):
        draft.require(op("imp", op("or", roots[i], op("not", visited[i])), op("eq", ranks[i], 0)))
        for j in (j for j in range(n) if j != i):
            step = op("eq", ranks[j], op("add", ranks[i], 1))
            draft.require(op("or", op("ne", nexts[i], j), roots[j], step))
    if constraint.size is not None:
        _post_count(draft, visited, c.Condition("eq", constraint.size))


@_expand.register
def _instantiation(constraint: c.Instantiation, draft: Draft) -> None:
    draft.require(_same(constraint.terms, constraint.values))
