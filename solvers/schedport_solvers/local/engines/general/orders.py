"""The rules on the order of machines, as the bonds and parts that the kernels read."""

from collections.abc import Callable, Iterator

from schedport_solvers.local.engines.catalogue import Unfit
from schedport_solvers.local.engines.general.numbers import Numbers, Row
from schedport_solvers.local.kernels.general.layout import ADJACENT, LAGGED, SIZED
from schedport_solvers.local.outline.parts import Choice, Mode, NeighbourOf, Outline, Point


def ordered_machines(outline: Outline) -> set[int]:
    """Return the machines that have to keep the order of the list."""
    shared = {machine for order in outline.shared_orders for machine in order.machines}
    return shared | {neighbour.machine for _, neighbour in bonded(outline)}


def bonded(outline: Outline) -> Iterator[tuple[Choice | Point, NeighbourOf]]:
    """Yield the subject and the neighbour of each bond: the sizes, then the lags, then the adjacencies."""
    yield from ((rule.subject, rule.neighbour) for rule in outline.neighbour_lengths)
    yield from ((rule.point, rule.neighbour) for rule in outline.neighbour_lags)
    yield from ((second, NeighbourOf(line, first, True)) for line, first, second in outline.adjacencies)


def bond_rows(outline: Outline, numbers: Numbers, mode_set: Callable[[Choice | Point], int]) -> list[Row]:
    """Return the bonds, sorted by their anchors."""
    blank = {"side": 0, "delay": 0, "by_type": 0, "boundary": 0, "absent": 0}
    details: list[Row] = []
    for _, _, by_type, boundary, absent, *_ in outline.neighbour_lengths:
        sizes = numbers.add(("sizes", by_type), by_type)
        details.append({"kind": SIZED, "by_type": sizes, "boundary": boundary, "absent": absent})
    for point, _, delay, boundary, absent in outline.neighbour_lags:
        times = {"side": point.side, "delay": delay, "boundary": boundary, "absent": absent}
        details.append({"kind": LAGGED, **times})
    details += [{"kind": ADJACENT}] * len(outline.adjacencies)
    rows = []
    for detail, (subject, (machine, anchor, forward)) in zip(details, bonded(outline), strict=True):
        ends = {"line": machine, "anchor": anchor.task, "subject": subject.task, "is_forward": forward}
        rows.append(
            blank | detail | ends | {"anchor_modes": mode_set(anchor), "subject_modes": mode_set(subject)}
        )
    return sorted(rows, key=lambda row: row["anchor"])


def sized_modes(outline: Outline) -> dict[Mode, dict[int, Mode]]:
    """For each mode whose size depends on a neighbour, return what it becomes with each size."""
    if len({rule.subject.task for rule in outline.neighbour_lengths}) < len(outline.neighbour_lengths):
        raise Unfit("a task's size depends on two neighbours")
    variants = {}
    for rule in outline.neighbour_lengths:
        sizes = sorted({*rule.by_type, rule.boundary, rule.absent})
        for mode in (outline.tasks[rule.subject.task][number] for number in rule.subject.modes):
            variants[mode] = {size: narrowed for size in sizes if (narrowed := rule.applied(mode, size))}
            if not variants[mode]:
                raise Unfit("a mode has none of the sizes that a neighbour may ask for")
    return variants


def part_rows(outline: Outline) -> tuple[list[tuple[int, Row]], int]:
    """Return the parts of the shared orders with their tasks, sorted by those, and the size of the turns."""
    parts, size = [], 0
    for machines, jobs in outline.shared_orders:
        if len({part.task for job in jobs for part in job}) < sum(len({x.task for x in job}) for job in jobs):
            raise Unfit("a task is part of two jobs of a shared order")
        first_job = size + 1 + len(machines)
        for number, job in enumerate(jobs):
            for column, part in enumerate(job, size + 1):
                parts.append((part.task, {"order": size, "column": column, "job": first_job + 2 * number}))
        size = first_job + 2 * len(jobs)
    return sorted(parts, key=lambda pair: pair[0]), size
