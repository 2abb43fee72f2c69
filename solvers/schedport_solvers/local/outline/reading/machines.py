"""No-overlap rules, as machines."""

from collections.abc import Mapping

from sched_model.constructs.base import FORBIDDEN, Matrix
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder
from schedport_solvers.local.outline.parts import NONE, Machine, Seat
from schedport_solvers.local.outline.reading.draft import Draft


def read_machines(draft: Draft) -> None:
    outline = draft.outline
    ordered = _ordered_sequences(draft)
    for rule in draft.rules(Disjunctive):
        sequence, number = rule.sequence, len(outline.machines)
        has_order = sequence.number in ordered and sequence.number not in draft.machine_of
        if not has_order and len(sequence.intervals) < 2:
            continue
        machine = Machine()
        if rule.transitions and any(map(any, rule.transitions)):
            machine = Machine(draft.matrix_number(rule.transitions), rule.direct)
        outline.machines.append(machine)
        types = sequence.types if has_order or machine.setups != NONE else [0] * len(sequence.types)
        if has_order:
            draft.machine_of[sequence.number], draft.types_of[sequence.number] = number, types
        for interval, kind in zip(sequence.intervals, types, strict=True):
            for mode in draft.modes_of[interval]:
                if mode.length[0] == 0 and rule.zero_ignored:
                    is_exempt = mode.length[1] == 0 and not has_order
                    outline.is_restricted |= not is_exempt or rule.direct
                    if is_exempt:
                        continue
                if mode.seats and mode.seats[-1].machine == number:  # two of its intervals would overlap
                    draft.unusable.add(mode)
                    outline.is_restricted |= mode.length[0] == 0
                mode.seats += (Seat(number, kind),)
    # The model may break ties in one way on one machine, and in the other way on another.
    instants = (mode for task in outline.tasks for mode in task if mode.length[0] == 0)
    outline.is_restricted |= sum(len(mode.seats) > 1 for mode in instants) > 1


def _ordered_sequences(draft: Draft) -> set[int]:
    """Return the sequences whose order some rule or value depends on."""
    neighbours = [each for each in draft.model.definitions.values() if isinstance(each, Neighbour)]
    sequences = [each.sequence for each in neighbours] + [rule.sequence for rule in draft.rules(Adjacent)]
    sequences += [sequence for rule in draft.rules(SameOrder) for sequence in (rule.one, rule.two)]
    return {sequence.number for sequence in sequences}


def find_direct_machines(draft: Draft) -> None:
    """Mark the machines on which setups between neighbours imply those between all pairs."""
    outline = draft.outline
    stays: dict[int, dict[int, int]] = {
        n: {} for n, each in enumerate(outline.machines) if not each.is_direct
    }
    for mode in (mode for task in outline.tasks for mode in task) if stays else ():
        for machine, kind in mode.seats:
            if machine in stays:
                stays[machine][kind] = min(mode.length[0], stays[machine].get(kind, mode.length[0]))
    for number, shortest in stays.items():
        setups = outline.matrices[outline.machines[number].setups]
        outline.machines[number].is_direct = not _has_shortcut(setups, shortest)


def _has_shortcut(setups: Matrix, stays: Mapping[int, int]) -> bool:
    """Whether going from one type to another is quicker by way of a third, with its least stay."""
    import numpy as np  # few models need it before their first schedule

    gaps = np.array([[setups[a][b] for b in stays] for a in stays], float).reshape(len(stays), len(stays))
    gaps[gaps == FORBIDDEN] = np.inf
    longest = gaps.max(initial=0)
    detours = (
        gaps[:, via, None] + stay + gaps[via] for via, stay in enumerate(stays.values()) if stay < longest
    )
    return any((detour < gaps).any() for detour in detours)
