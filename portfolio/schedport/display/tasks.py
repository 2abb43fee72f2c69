"""A plan's tasks, its goals and what has moved, for people."""

from collections.abc import Mapping, Sequence

from rich.console import Console

from sched_model.timescale import Timescale, duration_text
from sched_tables.writing import shown
from schedport.display.console import plain, print_listing
from schedport.tasks.rows import Changes, Move, PlannedTask
from schedport.tasks.table import table_rows

_MOST_NAMES = 40
_MOST_REPAIRS = 5
_MOST_MOVES = 12


def print_tasks(console: Console, tasks: Sequence[PlannedTask], timescale: Timescale | None) -> None:
    header, *rows = table_rows([task for task in tasks if task.start is not None], timescale)
    columns = [at for at in range(len(header)) if any(row[at] is not None for row in rows)]
    cells = [tuple(None if row[at] is None else shown(row[at]) for at in columns) for row in rows]
    headers = [str(header[at]) for at in columns]
    print_listing(console, headers, cells, left=1 + ("resource" in headers), hint="--table or --json")
    print_unscheduled(console, [task.task for task in tasks if task.start is None])


def print_unscheduled(console: Console, names: Sequence[str]) -> None:
    if names:
        console.print(plain(f"{len(names)} unscheduled: {_some(console, names)}", "yellow"))


def print_goals(console: Console, objectives: Sequence[int], kpis: Mapping[str, int]) -> None:
    if len(objectives) > 1:
        console.print(plain(f"goals, by rank: {', '.join(map(str, objectives))}"))
    for name, value in kpis.items():
        console.print(plain(f"{name}: {value}"))


def print_changes(console: Console, changes: Changes, timescale: Timescale | None) -> None:
    console.print()
    if changes.repairs:
        console.print(plain("The earlier plan had to be repaired:", "yellow"))
        for reason in changes.repairs[:_MOST_REPAIRS]:
            console.print(plain(f"    {reason}"))
        if len(changes.repairs) > _MOST_REPAIRS:
            console.print(
                plain(f"    and {len(changes.repairs) - _MOST_REPAIRS} more: see `schedport check`")
            )
    if not (changes.unchanged or changes.moved or changes.added):
        return
    console.print(plain(_counts(changes, timescale), "bold"))
    for word, names in ("new", changes.added), ("removed", changes.removed):
        if names:
            console.print(plain(f"{word}: {_some(console, names)}"))
    moves = sorted(changes.moved, key=lambda move: -abs(_shift(move)))
    rows = [_move_row(move, timescale) for move in moves]
    print_listing(console, ["moved", "resource", "from", "to"], rows, "--json", left=4, longest=_MOST_MOVES)


def _counts(changes: Changes, timescale: Timescale | None) -> str:
    total = changes.unchanged + len(changes.moved)
    text = f"{len(changes.moved)} of {total} tasks moved"
    if shift := sum(abs(_shift(move)) for move in changes.moved):
        text += f", by {duration_text(timescale.duration(shift)) if timescale else shift} in all"
    resources = [(move.before.resource, move.after.resource) for move in changes.moved]
    if switched := sum(None not in pair and pair[0] != pair[1] for pair in resources):
        text += f"; {switched} changed resource"
    return text + (f"; {changes.frozen} frozen" if changes.frozen else "")


def _shift(move: Move) -> int:
    before, after = move.before.start, move.after.start
    return 0 if before is None or after is None else after - before


def _move_row(move: Move, timescale: Timescale | None) -> tuple[str | None, ...]:
    """The times are the starts, or else the ends if only those differ."""
    before, after = move.before, move.after
    resource = " -> ".join(dict.fromkeys(filter(None, (before.resource, after.resource)))) or None
    when = timescale.text if timescale else str
    if before.start == after.start and before.end != after.end:
        return after.task, resource, *(f"ends {when(task.end or 0)}" for task in (before, after))
    starts = ("unscheduled" if task.start is None else when(task.start) for task in (before, after))
    return after.task, resource, *starts


def _some(console: Console, names: Sequence[str]) -> str:
    hidden = len(names) - _MOST_NAMES if console.is_terminal else 0
    return f"{', '.join(names[:_MOST_NAMES])} and {hidden} more" if hidden > 0 else ", ".join(names)
