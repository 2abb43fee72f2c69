"""What depends on the order of a machine: shared orders, adjacency, and links to a task's neighbour."""

from collections import defaultdict
from contextlib import suppress

from sched_model.constructs.intervals import Interval, Tie
from sched_model.constructs.sequences import Adjacent, Neighbour, SameOrder
from sched_model.constructs.values import Lookup
from sched_model.names import field_of
from schedport_solvers.local.outline.evaluation import NoValue
from schedport_solvers.local.outline.parts import (
    END,
    START,
    Adjacency,
    Choice,
    NeighbourLag,
    NeighbourLength,
    NeighbourOf,
    SharedOrder,
)
from schedport_solvers.local.outline.reading.draft import Draft
from schedport_solvers.local.outline.reading.terms import neighbour_behind, simplified
from schedport_solvers.local.outline.reading.timing import add_lag
from schedport_xcsp.linear import Linear
from schedport_xcsp.terms import Term


def read_orders(draft: Draft) -> None:
    outline = draft.outline
    for rule in draft.rules(Adjacent):
        first, second = rule.sequence.intervals[rule.first], rule.sequence.intervals[rule.second]
        machine = draft.machine_of.get(rule.sequence.number)
        if machine is None or draft.task_of[first] == draft.task_of[second]:
            outline.remainder.append(rule)
        else:
            outline.adjacencies.append(Adjacency(machine, draft.choices[first], draft.choices[second]))
            add_lag(draft, draft.point(first, END), draft.point(second, START), 0)
    for same in draft.rules(SameOrder):
        _read_same_order(draft, same)


def _read_same_order(draft: Draft, rule: SameOrder) -> None:
    one, two = draft.machine_of.get(rule.one.number), draft.machine_of.get(rule.two.number)
    lefts, rights = {i for i, _ in rule.pairs}, {j for _, j in rule.pairs}
    if one is None or two is None or one == two or not len(lefts) == len(rights) == len(rule.pairs):
        draft.outline.remainder.append(rule)
        return
    pairs = [
        (draft.choices[rule.one.intervals[i]], draft.choices[rule.two.intervals[j]]) for i, j in rule.pairs
    ]
    if rule.same_rank:
        for pair in pairs:
            draft.tie(*pair)
        if not len(pairs) == len(rule.one.intervals) == len(rule.two.intervals):
            draft.outline.remainder.append(rule)  # the members without a partner count for the ranks
    swapped = [(right, left) for left, right in pairs]
    if not (_extend(draft, one, two, pairs) or _extend(draft, two, one, swapped)):
        draft.outline.shared_orders.append(SharedOrder((one, two), tuple(pairs)))


def _extend(draft: Draft, known: int, new: int, pairs: list[tuple[Choice, Choice]]) -> bool:
    """Add a machine to a group that has the known one. This needs jobs that are present as wholes."""
    orders, partners = draft.outline.shared_orders, dict(pairs)
    for index, (machines, jobs) in enumerate(orders):
        if known not in machines or new in machines:
            continue
        column = [job[machines.index(known)] for job in jobs]
        if sorted(column) != sorted(left for left, _ in pairs):
            continue
        longer = tuple((*job, partners[part]) for job, part in zip(jobs, column, strict=True))
        if all(draft.are_tied(job[0], part) for job in longer for part in job):
            orders[index] = SharedOrder((*machines, new), longer)
            return True
    return False


def values_by_type(draft: Draft, term: Term) -> tuple[Neighbour, tuple[int, ...], int, int] | None:
    """Tabulate a term that depends only on a neighbour's type: by type, at the boundary, and when absent."""
    if (found := neighbour_behind(draft, term)) is None:
        return None
    name, neighbour = found
    lookup = draft.model.definitions.get(term) if isinstance(term, str) else None
    entries = lookup.entries if isinstance(lookup, Lookup) and lookup.index == name else ()

    def value_at(kind: Term) -> int:
        entry = entries[kind] if isinstance(kind, int) and 0 <= kind < len(entries) else term
        if not isinstance(value := simplified(draft, entry, {name: kind}), int):
            raise NoValue
        return value

    types = neighbour.sequence.types
    count = max(types) + 1
    if min(types) < 0 or count > max(len(entries), 8 * len(types), 256):
        return None
    with suppress(NoValue):
        row = tuple([entry for entry in entries[:count] if isinstance(entry, int)])
        if len(row) < count:
            used = set(types)
            row = tuple(value_at(kind) if kind in used else 0 for kind in range(count))
        is_optional = draft.model.intervals[neighbour.sequence.intervals[neighbour.position]].optional
        return neighbour, row, value_at(neighbour.boundary), value_at(neighbour.absent) if is_optional else 0
    return None


def _is_work(interval: Interval, tie: Tie) -> bool:
    return tie.field == "size" and interval.intensity is not None


def is_length_by_type(draft: Draft, interval: Interval, tie: Tie) -> bool:
    """Whether a tie makes a length, or the work on a calendar, depend on a neighbour's type."""
    pace = interval.intensity
    if pace and _is_work(interval, tie) and any(rate > pace.granularity for _, rate in pace.steps):
        return False  # several amounts of work would take the same time, so the times do not tell the size
    return tie.field in ("length", "size") and values_by_type(draft, tie.term) is not None


def read_lengths(draft: Draft) -> None:
    for interval in draft.model.intervals:
        by_term: dict[Term, list[bool]] = defaultdict(list)
        for tie in (tie for tie in interval.ties if is_length_by_type(draft, interval, tie)):
            by_term[tie.term].append(_is_work(interval, tie))
        for term, are_work in by_term.items():
            if found := values_by_type(draft, term):
                neighbour, row, boundary, absent = found
                sequence = neighbour.sequence
                # Costs of successions may have split the types.
                stated = dict(zip(draft.types_of[sequence.number], sequence.types, strict=True))
                by_type = tuple(row[stated[kind]] if kind in stated else 0 for kind in range(max(stated) + 1))
                subject, link = draft.choices[interval.number], _link(draft, neighbour)
                draft.outline.neighbour_lengths.append(
                    NeighbourLength(
                        subject, link, by_type, boundary, absent, not all(are_work), any(are_work)
                    )
                )


def read_lag(draft: Draft, form: Linear) -> bool:
    """Absorb `form <= 0` if it keeps a time before the next start, or after the previous end."""
    by_weight = {weight: part for part, weight in form.weights.items() if isinstance(part, str)}
    if len(form.weights) != 2 or set(by_weight) != {1, -1}:
        return False
    for sign, column in ((-1, "start"), (1, "end")):
        neighbour, field = draft.model.definitions.get(by_weight[sign]), field_of(by_weight[-sign])
        if not (isinstance(neighbour, Neighbour) and field and field[1] in ("start", "end")):
            continue
        boundary, absent = neighbour.boundary, neighbour.absent
        is_near_side = (neighbour.column, neighbour.forward) == (column, sign < 0)
        is_known = (
            neighbour.sequence.number in draft.machine_of and not draft.model.intervals[field[0]].optional
        )
        if is_near_side and is_known and isinstance(boundary, int) and isinstance(absent, int):
            point = draft.point(field[0], START if field[1] == "start" else END)
            lag = NeighbourLag(point, _link(draft, neighbour), form.constant, boundary, absent)
            draft.outline.neighbour_lags.append(lag)
            return True
    return False


def _link(draft: Draft, neighbour: Neighbour) -> NeighbourOf:
    sequence = neighbour.sequence
    anchor = draft.choices[sequence.intervals[neighbour.position]]
    return NeighbourOf(draft.machine_of[sequence.number], anchor, neighbour.forward)
