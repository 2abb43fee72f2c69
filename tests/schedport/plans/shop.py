"""A small shop with a valid plan, and the means to check edits of it without building the model again."""

from dataclasses import dataclass
from pathlib import Path

from sched_model.model import Model
from schedport.compiling.source import resolve_source
from schedport.plans.checking import build_traced, judge_plan
from schedport.plans.drafting import Plan
from schedport.supervision.clock import Clock
from schedport_solvers.cpsat.completion import Completer

SCRIPT = """\
from pycsp3 import *
from sched_core import *
cut, hours = {n: IntervalVar(f"cut {n}") for n in "abc"}, {"saw": 2, "laser": 4}
ways = {(n, m): IntervalVar(f"{n} on {m}", size=hours[m], optional=True) for n in "abc" for m in hours}
paint = {n: IntervalVar(f"paint {n}", size=3) for n in "abc"}
extra = IntervalVar("=extra", size=1, optional=True)
job = IntervalVar("job a")
satisfy([alternative(cut[n], [ways[n, "saw"], ways[n, "laser"]]) for n in "abc"])
satisfy([SeqNoOverlap(SequenceVar([ways[n, m] for n in "abc"], name=m)) for m in ("saw", "laser")])
satisfy(SeqNoOverlap(SequenceVar([*paint.values(), extra], [0, 0, 1, 1], name="booth"), [[0, 2], [1, 0]]))
satisfy([end_before_start(cut[n], paint[n]) for n in "abc"])
satisfy(span(job, [cut["a"], paint["a"]]))
satisfy(length_of(job) <= 7)
satisfy(sum(pulse(x, 1) for x in [*cut.values(), *paint.values()]) <= 2)
minimize(makespan(paint.values()))
"""
PLAN = {
    "cut a": "saw,0,2",
    "cut b": "laser,0,4",
    "paint a": "booth,2,5",
    "cut c": "saw,4,6",
    "paint b": "booth,5,8",
    "paint c": "booth,10,13",
    "'=extra": ",,",
}


def build(folder, script=SCRIPT):
    (folder / "shop.py").write_text(script)
    return build_traced(resolve_source(folder / "shop.py"), Clock(120), folder)


def plan_text(edits=None, plan=PLAN):
    """An edit of None removes the row."""
    rows = [f"{task},{cells}\n" for task, cells in (plan | (edits or {})).items() if cells is not None]
    return "task,resource,start,end\n" + "".join(rows)


def solve_here(model):
    """Run CP-SAT in this process, which saves starting one for each plan."""
    found = Completer(model).complete({}, {}, 120)
    return found and found[0]


@dataclass
class Shop:
    model: Model

    def check(self, text):
        Path("plan.csv").write_text(text)
        return self.check_plan("plan.csv")

    def check_plan(self, plan):
        return judge_plan(self.model, Plan.of(plan), solve_here)

    def broken(self, edits, plan=PLAN):
        """Return the line and the tasks of each fault."""
        verdict = self.check(plan_text(edits, plan))
        assert verdict.valid == (not verdict.broken)
        return [(breach.line, *sorted(breach.tasks)) for breach in verdict.broken]
