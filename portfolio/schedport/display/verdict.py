"""The verdict on a plan, for people."""

import linecache
from itertools import groupby

from schedport.display.console import make_console, plain
from schedport.display.tasks import print_goals, print_unscheduled
from schedport.plans.breaches import Breach
from schedport.plans.verdict import Verdict

_LONGEST_TEXT = 400


def print_verdict(verdict: Verdict) -> None:
    console, count = make_console(), len(verdict.broken)
    if verdict.valid:
        objective = f": objective {verdict.objectives[0]}" if verdict.objectives else ""
        console.print(plain(f"VALID{objective}", "bold green"))
    elif verdict.valid is None:
        console.print(plain("UNDECIDED: the plan could not be checked in full", "bold yellow"))
    else:
        console.print(plain(f"INVALID: the plan has {count} fault{'s' * (count > 1)}", "bold red"))
    print_goals(console, verdict.objectives, verdict.kpis)
    print_unscheduled(console, verdict.unscheduled)
    for (file, line), breaches in groupby(verdict.broken, lambda breach: (breach.file, breach.line)):
        console.print()
        if line:
            console.print(
                plain(f"{file}:{line}", "cyan"), plain(linecache.getline(file, line).strip(), "dim")
            )
        for breach in breaches:
            is_long = len(breach.fault) > _LONGEST_TEXT
            console.print(plain(f"    {breach.fault[:_LONGEST_TEXT]}{'...' * is_long}"))
            if breach.rows or any(name not in breach.fault for name in breach.tasks):
                console.print(plain(f"        tasks: {_tasks(breach)}"))
    for warning in verdict.warnings:
        console.print(plain(f"warning: {warning}", "yellow"))


def _tasks(breach: Breach) -> str:
    return ", ".join(
        f"{name} (row {breach.rows[name]})" if name in breach.rows else name for name in breach.tasks
    )
