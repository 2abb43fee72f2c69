"""Pairwise "one before the other" constraints, gathered into machines."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

from schedport_solvers.cpsat.affine import FALSE, TRUE, Affine, Literal, constant, variable
from schedport_solvers.cpsat.encoder import Encoder, disjuncts
from schedport_solvers.cpsat.model import Guards, SatModel
from schedport_solvers.cpsat.scheduling.choices import Equations
from schedport_solvers.cpsat.scheduling.tasks import Task, Timeline
from schedport_xcsp.terms import Op, Term

_ORDERS = {"le": (1, 0), "lt": (1, 1), "ge": (-1, 0), "gt": (-1, 1)}
_SMALLEST_MACHINE = 3
_MOST_MACHINES = 64

Node: TypeAlias = tuple[int, Literal]
"""A start variable, and the literal under which it takes part."""


class Disjunction(NamedTuple):
    """Under the guards, `starts[0] + gaps[0] <= starts[1]` or `starts[1] + gaps[1] <= starts[0]`."""

    starts: tuple[int, int]
    gaps: tuple[Affine, Affine]
    guards: Guards


def may_be_disjunction(term: Term) -> bool:
    if not (isinstance(term, Op) and term.name in ("or", "imp", "not")):
        return False
    return sum(isinstance(option, Op) and option.name in _ORDERS for option in disjuncts(term)) >= 2


def post_disjunctions(
    formulas: Sequence[Term], encoder: Encoder, equations: Equations, timeline: Timeline
) -> None:
    """Post a machine for each clique, and each formula that the machines do not imply."""
    readings = [list(_read(formula, encoder, equations)) for formula in formulas]
    implied = _post_machines([pair for reading in readings for pair in reading], timeline)
    for formula, reading in zip(formulas, readings, strict=True):
        if not (reading and implied.issuperset(reading)):
            encoder.require(formula)


def _read(formula: Term, encoder: Encoder, equations: Equations) -> Iterator[Disjunction]:
    """Yield disjunctions that together say what the formula says, or none."""
    guards, options = encoder.split(disjuncts(formula))
    sides, rest = [], []
    for option in options:
        if isinstance(option, Op) and option.name in _ORDERS:
            sign, strictness = _ORDERS[option.name]
            sides.append(encoder.value(Op("sub", option.args)) * sign + strictness)
        else:
            rest.append(option)
    if len(sides) != 2 or FALSE in guards:
        return
    for first, second in (sides, [equations.expanded(side, 2) for side in sides]):
        leading = [x for x, weight in first.pairs if weight == 1 and (x, -1) in second.pairs]
        trailing = [x for x, weight in second.pairs if weight == 1 and (x, -1) in first.pairs]
        if len(leading) == len(trailing) == 1:
            lead = variable(leading[0]) - variable(trailing[0])
            for case in _cases(rest, encoder):
                yield Disjunction((leading[0], trailing[0]), (first - lead, second + lead), (*guards, *case))
            return


def _cases(options: list[Term], encoder: Encoder) -> list[Guards]:
    """Return the ways for the options to fail. "Their machines differ" fails once for each machine."""
    model = encoder.model
    match options:
        case []:
            return [()]
        case [Op("ne", (str(), str()) as names)]:
            x, y = encoder.values(names)
            lo, hi = model.bounds(x)
            if hi - lo < _MOST_MACHINES:
                shared = [value for value in model.values(x) if model.holds(y, "eq", value) != FALSE]
                return [(model.holds(x, "eq", value), model.holds(y, "eq", value)) for value in shared]
    return []


def _post_machines(pairs: list[Disjunction], timeline: Timeline) -> set[Disjunction]:
    """Return the disjunctions that the new machines imply."""
    together = Counter((start, guard) for pair in pairs for start in pair.starts for guard in pair.guards)
    edges: dict[Node, dict[Node, tuple[Affine, Disjunction]]] = defaultdict(dict)
    for pair in pairs:
        nodes = _nodes(pair, together)
        if nodes and all(len(gap.pairs) < 2 and timeline.model.bounds(gap)[0] >= 0 for gap in pair.gaps):
            a, b = nodes
            edges[a][b], edges[b][a] = (pair.gaps[0], pair), (pair.gaps[1], pair)
    implied: set[Disjunction] = set()
    existing = set(map(frozenset, timeline.machines))
    for clique in _cliques({node: set(others) for node, others in edges.items()}):
        lengths = {a: _shortest(timeline.model, [edges[a][b][0] for b in clique if b != a]) for a in clique}
        tasks = [Task(variable(node[0]), length, node[1]) for node, length in lengths.items()]
        if frozenset(tasks) not in existing:
            timeline.no_overlap(tasks)
        for a, b in combinations(clique, 2):
            if (edges[a][b][0], edges[b][a][0]) == (lengths[a], lengths[b]):
                implied.add(edges[a][b][1])
    return implied


def _nodes(pair: Disjunction, together: Counter[tuple[int, Literal]]) -> tuple[Node, Node] | None:
    """Give each guard to the start that it is seen with most. Either way round would be sound."""
    guards = [guard for guard in pair.guards if guard != TRUE]
    if len(guards) > 2:
        return None
    (a, b), (g, h) = pair.starts, [*guards, TRUE, TRUE][:2]
    swap = together[a, g] + together[b, h] < together[a, h] + together[b, g]
    return ((a, h), (b, g)) if swap else ((a, g), (b, h))


def _cliques(neighbours: dict[Node, set[Node]]) -> Iterator[list[Node]]:
    """Cover the edges greedily. A clique must be mostly new edges, which keeps their number linear."""
    uncovered = {node: set(others) for node, others in neighbours.items()}
    for seed in sorted(neighbours):
        while uncovered[seed]:
            clique, candidates = [seed], neighbours[seed]
            for node in sorted(candidates, key=lambda other: (other not in uncovered[seed], other)):
                if node in candidates:
                    clique.append(node)
                    candidates = candidates & neighbours[node]
            new = sum(len(uncovered[node].intersection(clique)) for node in clique)
            if len(clique) < _SMALLEST_MACHINE or 2 * new < len(clique) * (len(clique) - 1):
                uncovered[seed].difference_update(clique)
                continue
            for node in clique:
                uncovered[node].difference_update(clique)
            yield clique


def _shortest(model: SatModel, gaps: list[Affine]) -> Affine:
    """Return a length that exceeds none of the gaps."""
    if len({gap.pairs for gap in gaps}) == 1:
        return min(gaps, key=lambda gap: gap.constant)
    return constant(min(model.bounds(gap)[0] for gap in gaps))
