"""The result of a run, for people."""

from rich.console import Console
from rich.text import Text

from sched_model.timescale import Timescale
from schedport.display.console import gap_text, make_console, make_table, plain, print_listing
from schedport.display.tasks import print_changes, print_goals, print_tasks
from schedport.finished import Run
from schedport.result import NOT_NEEDED, Result, Solution, Status

_STYLES = {Status.OPTIMUM: "bold green", Status.SAT: "bold cyan", Status.UNSAT: "bold yellow"}


def print_result(run: Run) -> None:
    console, result = make_console(), run.result
    if result.solvers:
        rows = [
            [
                each.name,
                each.status,
                each.objective,
                each.bound,
                f"{each.seconds:.1f} s",
                f"{each.peak_memory_mb} MB",
            ]
            for each in result.solvers
        ]
        console.print(make_table(["solver", "state", "best", "bound", "time", "memory"], rows, left=2))
    for each in result.solvers:
        if each.message and each.message != NOT_NEEDED:
            console.print(
                plain(f"{each.name}: {each.message}", "red" if each.status is Status.WRONG else "dim")
            )
    console.print()
    console.print(_verdict(result))
    print_goals(console, result.objectives, result.kpis)
    for warning in result.warnings:
        console.print(plain(f"warning: {warning}", "yellow"))
    if result.solutions is None:
        if console.is_terminal and result.intervals:
            from schedport.gantt.terminal import terminal_chart

            console.print()
            console.print(terminal_chart(run.chart, min(console.width, 120)))
        print_tasks(console, result.tasks, result.timescale)
        _print_variables(console, result.values)
    if result.changes:
        print_changes(console, result.changes, result.timescale)
    for number, solution in enumerate(result.solutions or [], start=1):
        console.print(plain(f"solution {number}", "bold"), new_line_start=True)
        _print_solution(console, solution, result.timescale)


def _verdict(result: Result) -> Text:
    if result.solutions:
        detail = f"{len(result.solutions)} solutions, each checked"
    elif result.status is Status.OPTIMUM:
        detail = f"objective {result.objective}, checked and proved"
    elif result.objective is not None:
        detail = f"objective {result.objective}, checked" + (
            "" if result.gap is None else f"; bound {result.bound}, gap {gap_text(result.gap)}"
        )
    else:
        detail = {
            Status.SAT: "a checked solution",
            Status.UNSAT: "there is no solution; `schedport explain` shows which constraints conflict",
            Status.TIMEOUT: "no answer before the interruption"
            if result.interrupted
            else "no answer in time",
            Status.ERROR: "no solver could answer",
        }[result.status]
    return Text.assemble(
        (result.status, _STYLES.get(result.status, "bold red")), f"  {detail} ({result.seconds:.1f} s)"
    )


def _print_solution(console: Console, solution: Solution, timescale: Timescale | None) -> None:
    """Print one of the solutions of `--all`, which may differ from the next in any interval."""
    when = timescale.text if timescale else str
    spans = [(name, span) for name, span in solution.intervals.items() if span]
    spans.sort(key=lambda pair: (pair[1].start, pair[1].end))
    rows = [(name, when(span.start), when(span.end)) for name, span in spans]
    print_listing(console, ["interval", "start", "end"], rows, hint="--csv or --json")
    if absent := len(solution.intervals) - len(rows):
        console.print(plain(f"{absent} absent", "dim"))
    _print_variables(console, solution.values)


def _print_variables(console: Console, values: dict[str, int | str]) -> None:
    print_listing(console, ["variable", "value"], list(values.items()), hint="--csv or --json")
