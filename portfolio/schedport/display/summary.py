"""The result of a run, for people."""

from rich.console import Console
from rich.text import Text

from schedport.display.console import make_console, make_table, plain
from schedport.finished import Run
from schedport.result import NOT_NEEDED, Result, Solution, Status

_LONGEST_LISTING = 40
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
    for warning in result.warnings:
        console.print(plain(f"warning: {warning}", "yellow"))
    if result.solutions is None:
        if console.is_terminal and result.intervals:
            from schedport.gantt.terminal import terminal_chart

            console.print()
            console.print(terminal_chart(run.chart, min(console.width, 120)))
        _print_solution(console, Solution(result.intervals, result.values))
    for number, solution in enumerate(result.solutions or [], start=1):
        console.print(plain(f"solution {number}", "bold"), new_line_start=True)
        _print_solution(console, solution)


def _verdict(result: Result) -> Text:
    if result.solutions:
        detail = f"{len(result.solutions)} solutions, each checked"
    elif result.status is Status.OPTIMUM:
        detail = f"objective {result.objective}, checked and proved"
    elif result.objective is not None:
        detail = f"objective {result.objective}, checked" + (
            "" if result.bound is None else f"; bound {result.bound}"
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


def _print_solution(console: Console, solution: Solution) -> None:
    present = [(name, span.start, span.end) for name, span in solution.intervals.items() if span]
    _print_listing(console, ["interval", "start", "end"], sorted(present, key=lambda row: row[1:]))
    if absent := len(solution.intervals) - len(present):
        console.print(plain(f"{absent} absent", "dim"))
    _print_listing(console, ["variable", "value"], list(solution.values.items()))


def _print_listing(console: Console, headers: list[str], rows: list[tuple[object, ...]]) -> None:
    if not rows:
        return
    console.print()
    if not console.is_terminal:
        print("\n".join("\t".join(str(plain(cell)) for cell in row) for row in [tuple(headers), *rows]))
        return
    console.print(make_table(headers, rows[:_LONGEST_LISTING]))
    if len(rows) > _LONGEST_LISTING:
        console.print(plain(f"and {len(rows) - _LONGEST_LISTING} more: see --csv or --json", "dim"))
