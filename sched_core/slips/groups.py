"""Spans, alternatives and sequences that cannot do what their names promise."""

from collections.abc import Iterator

from sched_core.journal import Journal, Slip
from sched_model.constructs.grouping import Alternative, Span
from sched_model.constructs.sequences import Disjunctive
from sched_model.model import Model, origin_of


def impossible_groups(model: Model) -> Iterator[Slip]:
    """Find the spans and alternatives that by themselves leave the model without a solution."""
    for rule in model.constraints:
        if isinstance(rule, Span | Alternative) and (text := _impossibility(rule, model)):
            yield Slip(origin_of(rule), text)


def _impossibility(rule: Span | Alternative, model: Model) -> str | None:
    main, *members = (model.intervals[x] for x in rule.mentions())
    what = f"the {rule.source.tag} of {main.name!r}"
    needed = rule.cardinality if isinstance(rule, Alternative) else 1
    if len(members) < needed and not main.optional:
        count = f"only {len(members)} of the {needed} intervals that it needs" if members else "no intervals"
        return (
            f"{what} has {count}, so {main.name!r} cannot be present and the model has no solution. Give it "
            f"its intervals, leave the {rule.source.tag} out, or declare {main.name!r} with optional=True"
        )
    mandatory = [x for x in members if not x.optional]
    if isinstance(rule, Alternative) and len(mandatory) > needed:
        return (
            f"{what} picks {needed} of its intervals, but {len(mandatory)} are mandatory, so the model has "
            f"no solution. Declare {mandatory[0].name!r} and the others with optional=True"
        )
    return None


def idle_sequences(model: Model, journal: Journal) -> Iterator[Slip]:
    """Find the sequences that nothing was built on, unless a plain list of the same intervals stood in."""
    if not (model.sequences and journal.idle_sequences):
        return
    kept_apart = {x for rule in model.rules(Disjunctive) for x in rule.mentions()}
    for number, origin in journal.idle_sequences.items():
        sequence = model.sequences[number]
        if len(sequence.intervals) > 1 and not kept_apart.issuperset(sequence.intervals):
            yield Slip(
                origin,
                f"no constraint uses the sequence {sequence.name!r}, and by itself it lets its intervals "
                "overlap. Post SeqNoOverlap(sequence)",
            )
