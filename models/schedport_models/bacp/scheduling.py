from pycsp3 import Var, minimize, satisfy

from sched_core import CumulFunction, IntervalVar, always_in, end_before_start, pulse
from schedport_models.bacp.data import Curriculum


def build(plan: Curriculum) -> None:
    courses = [IntervalVar(f"course{c + 1}", end=(1, plan.periods), size=1) for c in range(len(plan.loads))]
    load = CumulFunction([pulse(*course) for course in zip(courses, plan.loads, strict=True)], name="load")
    taught = CumulFunction([pulse(course, 1) for course in courses], name="courses")
    peak = Var(dom=range(plan.even_load, max(plan.even_load, plan.max_load) + 1))

    satisfy(
        [end_before_start(courses[a], courses[b]) for a, b in plan.prerequisites],
        always_in(load, (0, plan.periods), plan.min_load, plan.max_load),
        always_in(taught, (0, plan.periods), plan.min_courses, plan.max_courses),
        load <= peak,
    )
    minimize(peak)
