"""What a chart of the model should show, as JSON for schedport to fill in with a solution.

Tasks are the names of intervals. Terms are XCSP3 expressions over the instance's variables. A time of
null is without limit, and `setups`, where it appears, is a position in `matrices`.

    machines   [{name, named, tasks, types, setups, zero_ignored}]
    main_of    {member of an alternative: its main}
    colors     {task: number}, for the tasks that have a job or a type
    calendars  [{tasks, periods: [[start, end, closed | slow | restricted, label]]}]
    profiles   [{name, loads: [[start, end, present, height]],
                 limits: [[start, end, present, value, capacity | minimum]]}]    with terms
    states     [{name, setups, needs: [[start, end, present, lowest, highest, task]]}]    with terms
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar

from sched_core.arguments import Matrix
from sched_core.constraints.alternative import Alternative
from sched_core.constraints.forbidden import Forbidden
from sched_core.constraints.grouping import Span, Synchronize
from sched_core.constraints.no_overlap import NoOverlap
from sched_core.constraints.precedence import Precedence
from sched_core.constraints.rule import Rule
from sched_core.functions.levels import Level, Piece
from sched_core.lowering.context import Lowering
from sched_core.variables.intensity import Intensity
from sched_core.variables.interval import IntervalVar
from sched_core.variables.window import INTERVAL_MAX

Json: TypeAlias = dict[str, Any]
Period: TypeAlias = tuple[int, int | None, str, str]
R = TypeVar("R", bound=Rule)

_FORBIDDEN_LOOKS = {
    "forbid_extent": ("closed", "closed"),
    "forbid_start": ("restricted", "no start"),
    "forbid_end": ("restricted", "no end"),
}


def describe_chart(lowering: Lowering) -> Json:
    """Describe a finished lowering. It gains no variable, since all these terms are already lowered."""
    matrices: dict[Matrix, int] = {}
    alternatives = _rules(lowering, Alternative)
    main_of = {x.name: rule.intervals[0].name for rule in alternatives for x in rule.intervals[1:]}
    return {
        "machines": list(_machines(lowering, matrices)),
        "main_of": main_of,
        "colors": _colors_by_job(lowering, main_of) or _colors_by_type(lowering),
        "calendars": _calendars(lowering),
        "profiles": _profiles(lowering),
        "states": list(_states(lowering, matrices)),
        "matrices": list(matrices),
    }


def _rules(lowering: Lowering, kind: type[R]) -> list[R]:
    return [rule for rule in lowering.rules if isinstance(rule, kind)]


def _machines(lowering: Lowering, matrices: dict[Matrix, int]) -> Iterator[Json]:
    """Yield each declared sequence, and each other set of intervals under a no-overlap rule."""
    rules = _rules(lowering, NoOverlap)
    sequences = list(lowering.model.sequences.values())
    seen = {frozenset(sequence.intervals): sequence for sequence in sequences}
    with_setups = {}
    for rule in rules:
        members = frozenset(rule.intervals)
        if members not in seen:
            seen[members] = rule.sequence
            sequences.append(rule.sequence)
        if rule.transitions:
            is_declared = rule.sequence.name in lowering.model.sequences
            with_setups[rule.sequence if is_declared else seen[members]] = rule, rule.transitions
    for position, sequence in enumerate(sequences):
        named = not sequence.name.startswith(("_sequence", "_list", "_array"))
        machine: Json = {"name": sequence.name if named else f"sequence {position}", "named": named}
        if sequence in with_setups:
            rule, gaps = with_setups[sequence]
            machine |= {"types": rule.types, "setups": matrices.setdefault(gaps, len(matrices))}
            machine |= {"tasks": [x.name for x in rule.intervals], "zero_ignored": rule.zero_ignored}
        yield {"tasks": [x.name for x in sequence.intervals], **machine}


def _colors_by_job(lowering: Lowering, main_of: dict[str, str]) -> dict[str, int]:
    """A job is what precedences and groupings link. A project that is nearly one such piece has no jobs."""
    intervals = list(lowering.model.intervals.values())
    leaders = {x: x for x in intervals}

    def leader(x: IntervalVar) -> IntervalVar:
        while leaders[x] is not x:
            leaders[x] = leaders[leaders[x]]
            x = leaders[x]
        return x

    for rule in lowering.rules:
        if isinstance(rule, Precedence | Span | Synchronize | Alternative):
            # A milestone often closes every job, and would make them one.
            for a, b in pairwise(x for x in rule.intervals if x.size[1] > 0):
                leaders[leader(b)] = leader(a)
    sizes = Counter(leader(x) for x in intervals if x.name not in main_of)
    if not 1 < max(sizes.values(), default=0) <= sizes.total() * 2 / 3:
        return {}
    numbers: dict[IntervalVar, int] = {}
    return {x.name: numbers.setdefault(leader(x), len(numbers)) for x in intervals}


def _colors_by_type(lowering: Lowering) -> dict[str, int]:
    typed = [sequence for sequence in lowering.model.sequences.values() if sequence.has_types]
    return {
        lowering.survey.root_of(x).name: kind
        for sequence in reversed(typed)
        for x, kind in zip(sequence.intervals, sequence.types, strict=True)
    }


def _calendars(lowering: Lowering) -> list[Json]:
    tasks: dict[tuple[Period, ...], list[str]] = {}
    for rule in _rules(lowering, Forbidden):
        periods = tuple((*period, *_FORBIDDEN_LOOKS[rule.construct]) for period in rule.periods)
        tasks.setdefault(periods, []).append(rule.intervals[0].name)
    for x in lowering.model.intervals.values():
        if x.profile:
            tasks.setdefault(tuple(_slow_periods(x.profile)), []).append(x.name)
    return [{"tasks": names, "periods": periods} for periods, names in tasks.items()]


def _slow_periods(intensity: Intensity) -> Iterator[Period]:
    steps = intensity.steps if intensity.steps[0][0] <= 0 else ((0, 0), *intensity.steps)
    ends = [*(time for time, _ in steps[1:]), None]
    for (start, rate), end in zip(steps, ends, strict=True):
        if rate == 0:
            yield start, end, "closed", "closed"
        elif rate < intensity.granularity:
            yield start, end, "slow", f"{100 * rate / intensity.granularity:.3g}% speed"


def _profiles(lowering: Lowering) -> list[Json]:
    """Rules on the same sum of pieces share a profile."""
    profiles: dict[tuple[Piece, ...], Json] = {}
    for rule in _rules(lowering, Level):
        if not rule.pieces:
            continue
        if rule.pieces not in profiles:
            loads = [[*_extent(lowering, piece), str(lowering.term(piece.height))] for piece in rule.pieces]
            name = rule.name or f"resource {len(profiles)}"
            profiles[rule.pieces] = {"name": name, "loads": loads, "limits": []}
        if isinstance(rule.during, IntervalVar):
            extent = _extent(lowering, Piece("pulse", rule.during, 1))
        else:
            extent = [None, None, "1"] if rule.during is None else [*map(str, rule.during), "1"]
        for limit, label in ((rule.most, "capacity"), (rule.least, "minimum")):
            if limit is not None and not (isinstance(limit, int) and abs(limit) >= INTERVAL_MAX):
                profiles[rule.pieces]["limits"].append([*extent, str(lowering.term(limit)), label])
    return list(profiles.values())


def _extent(lowering: Lowering, piece: Piece) -> list[str | None]:
    """Return the piece's start, end and presence."""
    if piece.interval is None:
        return [str(piece.time), None, "1"]
    x = lowering.placement(piece.interval)
    start = x.end if piece.kind == "end" else x.start
    return [str(start), str(x.end) if piece.kind == "pulse" else None, str(x.present)]


def _states(lowering: Lowering, matrices: dict[Matrix, int]) -> Iterator[Json]:
    for position, function in enumerate(lowering.model.state_functions.values()):
        if (lowered := lowering.made(function)) is None:
            continue
        chosen = {segment.claim: segment.state for segment in lowered.segments}
        needs = []
        for claim in lowered.claims:
            if claim.lo is not None:
                states = chosen.get(claim, claim.lo), chosen.get(claim, claim.hi)
                needs.append([*map(str, (claim.start, claim.end, claim.active, *states)), claim.name])
        name = f"state function {position}" if function.name.startswith("_state") else function.name
        setups = {"setups": matrices.setdefault(function.gaps, len(matrices))} if function.gaps else {}
        yield {"name": name, "needs": needs, **setups}
