"""Sequences, and the names of their order.

Our sequence is always the order in time. CP Optimizer's is a decision of its own, which only `no_overlap`
ties to time. And where two members are instants at the same time, CP Optimizer 22.2 rules out one of their
two orders. So a sequence is native only when a no-overlap holds all its members apart, and lets no two tie.
Any other gets a variable for each rank, when something first asks for its order, and its rules are formulas.
"""

from functools import partial
from itertools import combinations, permutations

from docplex.cp import modeler
from docplex.cp.expression import INTERVAL_MAX, sequence_var, transition_matrix

from sched_model.building import add, all_of, any_of, choose, eq, implies, lt, mul, ne
from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder, Sequence
from sched_model.names import field_name, order_name
from schedport_solvers.cpoptimizer.context import Context, Expression
from schedport_solvers.cpoptimizer.plain import look_up
from schedport_xcsp.bounds import hull, meet
from schedport_xcsp.terms import Term


def declare_all(out: Context) -> None:
    """Fill `out.sequences`, and bind the names of each order."""
    machines = [rule for rule in out.model.rules(Disjunctive) if _holds_all_apart(out, rule)]
    ordered_by_time = {rule.sequence.number for rule in machines if not _allows_a_tie(out, rule)}
    for sequence in out.model.sequences:
        count = len(sequence.intervals)
        if sequence.number in ordered_by_time and count > 1:
            out.sequences[sequence.number] = _new_sequence(out, sequence, sequence.types)
        for i in range(count):
            name = partial(order_name, sequence.number, position=i)
            out.bind(name("rank"), (0, count - 1), partial(_rank, out, sequence, i))
            out.bind(name("next"), (0, count), partial(_neighbour_position, out, sequence, i, True))
            out.bind(name("previous"), (0, count), partial(_neighbour_position, out, sequence, i, False))


def _holds_all_apart(out: Context, rule: Disjunctive) -> bool:
    return not (rule.zero_ignored and any(map(out.may_be_empty, rule.sequence.intervals)))


def _allows_a_tie(out: Context, rule: Disjunctive) -> bool:
    """Say whether two members may be instants at the same time."""
    starts = {i: out.window(x).start for i, x in enumerate(rule.sequence.intervals) if out.may_be_empty(x)}
    for i, j in permutations(starts, 2):
        earliest, latest = meet(starts[i], starts[j])
        if earliest <= latest and rule.gap(i, j) == 0:
            return True
    return False


def _new_sequence(out: Context, sequence: Sequence, types: tuple[int, ...]) -> Expression:
    return sequence_var([out.intervals[x] for x in sequence.intervals], list(types))


def gaps(matrix: Matrix) -> Expression:
    """Return CP Optimizer's form of a matrix, in which its greatest time rules a succession out."""
    return transition_matrix([[INTERVAL_MAX if gap == FORBIDDEN else gap for gap in row] for row in matrix])


def disjunctive(out: Context, rule: Disjunctive) -> bool:
    native = out.sequences.get(rule.sequence.number)
    if not _holds_all_apart(out, rule) or len(rule.sequence.intervals) < 2:
        return False
    if native is None:
        out.cpo.add(modeler.no_overlap([out.intervals[x] for x in rule.sequence.intervals]))
        return rule.transitions is None
    if rule.transitions is None:
        out.cpo.add(modeler.no_overlap(native))
    else:
        matrix = out.once(id(rule.transitions), partial(gaps, rule.transitions))
        out.cpo.add(modeler.no_overlap(native, matrix, rule.direct))
    return True


def adjacent(out: Context, rule: Adjacent) -> bool:
    native, members = out.sequences.get(rule.sequence.number), rule.sequence.intervals
    if native is None or rule.first == rule.second:
        return False
    out.cpo.add(
        modeler.previous(native, out.intervals[members[rule.first]], out.intervals[members[rule.second]])
    )
    return True


def same_order(out: Context, rule: SameOrder) -> bool:
    one, two = out.sequences.get(rule.one.number), out.sequences.get(rule.two.number)
    pairs_all = len(rule.pairs) == len(rule.one.intervals) == len(rule.two.intervals)
    if one is None or two is None or not rule.pairs or (rule.same_rank and not pairs_all):
        return False
    if not set(rule.one.intervals).isdisjoint(rule.two.intervals):
        return False  # CP Optimizer 22.2 pairs the wrong members then
    firsts = [out.intervals[rule.one.intervals[i]] for i, _ in rule.pairs]
    seconds = [out.intervals[rule.two.intervals[j]] for _, j in rule.pairs]
    same = modeler.same_sequence if rule.same_rank else modeler.same_common_subsequence
    out.cpo.add(same(one, two, firsts, seconds))
    return True


def define_neighbour(out: Context, name: str, value: Neighbour) -> None:
    """Bind the name to a column of the neighbour."""
    sequence, native = value.sequence, out.sequences.get(value.sequence.number)
    boundary, absent = out.draft.simplified(value.boundary), out.draft.simplified(value.absent)
    column: list[Term] = list(sequence.types)
    if value.column != "type":
        column = [field_name(x, value.column) for x in sequence.intervals]
    # The position of an absent member's neighbour is its own, and that of no neighbour is past the last.
    column[value.position] = absent
    column.append(boundary)
    are_constants = isinstance(boundary, int) and isinstance(absent, int)
    if native is None or not are_constants or value.column == "size":
        position = order_name(sequence.number, "next" if value.forward else "previous", value.position)
        out.define(name, look_up(out, position, tuple(column)))
        return
    read = getattr(modeler, f"{value.column}_of_{'next' if value.forward else 'prev'}")
    member = out.intervals[sequence.intervals[value.position]]
    span = hull([out.draft.span(cell) for cell in column])
    out.bind(name, span, partial(read, native, member, boundary, absent))


def _neighbour_position(out: Context, sequence: Sequence, position: int, forward: bool) -> Expression:
    count = len(sequence.intervals)
    if sequence.number in out.sequences:
        read = modeler.type_of_next if forward else modeler.type_of_prev
        numbered = out.once(("numbered", sequence.number), lambda: _typed_by_position(out, sequence))
        return read(numbered, out.intervals[sequence.intervals[position]], count, position)
    ranks, presences = _rank_names(sequence), _presences(out, sequence)
    wanted = add(ranks[position], 1 if forward else -1)
    others = (i for i in range(count) if i != position)
    found = add(count, *[mul(all_of(presences[i], eq(ranks[i], wanted)), i - count) for i in others])
    return out.value(choose(presences[position], found, position))


def _typed_by_position(out: Context, sequence: Sequence) -> Expression:
    """Return a sequence in the same order whose types are the positions, since only types can be read."""
    native, positions = out.sequences[sequence.number], tuple(range(len(sequence.intervals)))
    if sequence.types == positions:
        return native
    twin = _new_sequence(out, sequence, positions)
    out.cpo.add(modeler.same_sequence(native, twin))
    return twin


def _rank_names(sequence: Sequence) -> list[str]:
    return [order_name(sequence.number, "rank", i) for i in range(len(sequence.intervals))]


def _presences(out: Context, sequence: Sequence) -> list[Term]:
    return [out.model.intervals[x].presence for x in sequence.intervals]


def _rank(out: Context, sequence: Sequence, position: int) -> Expression:
    return out.once(("ranks", sequence.number), lambda: _new_ranks(out, sequence))[position]


def _new_ranks(out: Context, sequence: Sequence) -> list[Expression]:
    """The present members have different ranks below their count, in the order of time."""
    ranks, presences = _rank_names(sequence), _presences(out, sequence)
    for rank, presence in zip(ranks, presences, strict=True):
        out.require(choose(presence, lt(rank, add(*presences)), eq(rank, 0)))
    for i, j in combinations(range(len(ranks)), 2):
        a, b = sequence.intervals[i], sequence.intervals[j]
        in_order = implies(_sorts_before(a, b), lt(ranks[i], ranks[j]))
        in_reverse = implies(_sorts_before(b, a), lt(ranks[j], ranks[i]))
        both = all_of(presences[i], presences[j])
        out.require(implies(both, all_of(ne(ranks[i], ranks[j]), in_order, in_reverse)))
    return [out.new_integer(rank) for rank in ranks]


def _sorts_before(a: int, b: int) -> Term:
    starts = field_name(a, "start"), field_name(b, "start")
    return any_of(lt(*starts), all_of(eq(*starts), lt(field_name(a, "end"), field_name(b, "end"))))
