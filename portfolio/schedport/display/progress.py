"""The state of a race while it runs: a live table on a terminal, plain lines elsewhere."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Group
from rich.live import Live

from schedport.disk import writing_to
from schedport.display.console import gap_text, make_console, make_table, plain
from schedport.outputs import discard_stdout
from schedport.result import relative_gap

if TYPE_CHECKING:  # the race loads later, while the model is built
    from schedport.race.entrant import Entrant
    from schedport.race.race import Race

_REFRESH_SECONDS = 0.5


@contextmanager
def show_progress() -> Iterator[Callable[[Race], None]]:
    """Yield the function to call on each tick of the race."""
    console = make_console()
    shown, next_refresh = 0, 0.0

    def print_lines(race: Race) -> None:
        nonlocal shown
        for point in race.ledger.trace[shown:]:
            values = [point.objective, *point.later_objectives]
            found = "a solution" if point.objective is None else ", ".join(map(str, values))
            gap = _gap_note(race, point.objective)
            try:
                with writing_to("the standard output"):
                    print(plain(f"{point.seconds:7.2f} s  {point.solver} found {found}{gap}"), flush=True)
            except OSError:  # nobody reads on, so the run ends as on Ctrl-C, and writes its files
                discard_stdout()
                race.clock.interrupt()
        shown = len(race.ledger.trace)

    def redraw(race: Race) -> None:
        nonlocal next_refresh
        if race.clock.elapsed >= next_refresh:
            next_refresh = race.clock.elapsed + _REFRESH_SECONDS
            rows = [_row(entrant, race) for entrant in race.entrants]
            live.start()  # only now, so that what the model prints stays above the table
            table = make_table(["solver", "state", "best", "bound", "time", "memory"], rows, 2)
            live.update(Group(table, plain(_standing(race))), refresh=True)

    live = Live(
        console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
    )
    try:
        yield redraw if console.is_terminal else print_lines
    finally:
        live.stop()


def _standing(race: Race) -> str:
    """Return the line under the table, with the best objective and the best bound."""
    ledger = race.ledger
    best, bound = ledger.objective(ledger.best_cost), ledger.objective(ledger.floor(race.witnesses))
    if best is None:
        return "" if bound is None else f"bound {bound}"
    return f"best {', '.join(map(str, ledger.objectives(ledger.best_costs)))}{_gap_note(race, best)}"


def _gap_note(race: Race, objective: int | None) -> str:
    bound = race.ledger.objective(race.ledger.floor(race.witnesses))
    if objective is None or bound is None:
        return ""
    return f" (bound {bound}, gap {gap_text(relative_gap(objective, bound))})"


def _row(entrant: Entrant, race: Race) -> list[object]:
    report, account, process = entrant.report(), entrant.account, entrant.attempts[-1].process
    unchecked = race.ledger.objective(account.claimed) if account.claimed < account.checked else None
    return [
        entrant.name,
        "paused" if entrant.paused else "running" if entrant.running else report.status,
        report.objective if unchecked is None else plain(f"{unchecked} (claimed)", "dim"),
        report.bound,
        f"{report.seconds:.1f} s",
        f"{process.memory >> 20 if process and entrant.running else report.peak_memory_mb} MB",
    ]
