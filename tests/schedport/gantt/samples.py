"""Charts for the tests of each way to show one."""

from math import inf

from sched_draw.drawing import Bar, Limit, Pause, Row
from sched_draw.profiles import profile
from schedport.gantt.chart import Chart

NAMES = ['"q" l\'été', "<b>&amp;", "[bold]x", "$a^{$", "</script>", "_\\frac 漢"]


def small():
    bars = tuple(Bar(10 * at, 10 * at + 8, name, at) for at, name in enumerate(NAMES))
    rows = [Row(bar.label, (bar,)) for bar in bars]
    rows.append(
        Row("oven", (Bar(0, 10, "bake"), Bar(16, 30, "dry\x1b[2J")), (Bar(10, 16),), (Pause(40, 50),))
    )
    rows.append(
        Row("crew", levels=profile([(0, 30, 2), (10, 20, 1)]), limits=(Limit(-inf, inf, 4, "capacity"),))
    )
    return Chart(tuple(rows), title="<title> & $5 or $6")


def large(machines=20, tasks=100):
    return Chart(
        tuple(
            Row(f"m{m}", tuple(Bar(50 * j + m, 50 * j + m + 40, f"op[{j}][{m}]", j) for j in range(tasks)))
            for m in range(machines)
        )
    )
