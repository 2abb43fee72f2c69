"""Spans, alternatives and sequences that cannot do what their names promise."""

from collections.abc import Iterable, Iterator, Sequence

from sched_core.constraints.alternative import Alternative
from sched_core.constraints.grouping import Span
from sched_core.constraints.no_overlap import NoOverlap
from sched_core.constraints.rule import Rule
from sched_core.slips.journal import Slip
from sched_core.variables.sequence import SequenceVar


def impossible_groups(rules: Sequence[Rule]) -> Iterator[Slip]:
    for rule in rules:
        if isinstance(rule, Span | Alternative) and (text := _impossibility(rule)):
            yield Slip(rule.origin, text)


def _impossibility(rule: Span | Alternative) -> str | None:
    main, *members = rule.intervals
    what = f"the {rule.construct} of {main.name!r}"
    needed = rule.cardinality if isinstance(rule, Alternative) else 1
    if len(members) < needed and not main.optional:
        count = f"only {len(members)} of the {needed} intervals that it needs" if members else "no intervals"
        return (
            f"{what} has {count}, so {main.name!r} cannot be present and the model has no solution. Give it "
            f"its intervals, leave the {rule.construct} out, or declare {main.name!r} with optional=True"
        )
    mandatory = [x for x in members if not x.optional]
    if isinstance(rule, Alternative) and len(mandatory) > needed:
        return (
            f"{what} picks {needed} of its intervals, but {len(mandatory)} are mandatory, so the model has "
            f"no solution. Declare {mandatory[0].name!r} and the others with optional=True"
        )
    return None


def idle_sequences(sequences: Iterable[SequenceVar], rules: Sequence[Rule]) -> Iterator[Slip]:
    """Find the sequences that nothing was built on, unless a plain list of the same intervals stood in."""
    idle = [sequence for sequence in sequences if len(sequence) > 1 and not sequence.is_used]
    if not idle:
        return
    kept_apart = {x: None for rule in rules if isinstance(rule, NoOverlap) for x in rule.intervals}
    for sequence in idle:
        if not all(x in kept_apart for x in sequence):
            yield Slip(
                sequence.origin,
                f"no constraint uses the sequence {sequence.name!r}, and by itself it lets its intervals "
                "overlap. Post SeqNoOverlap(sequence)",
            )
