from pycsp3 import BinPacking, Cardinality, Maximum, Sum, VarArray, minimize, satisfy

from schedport_models.bacp.data import Curriculum


def build(plan: Curriculum) -> None:
    period = VarArray(size=len(plan.loads), dom=range(plan.periods))
    load = VarArray(size=plan.periods, dom=range(plan.min_load, plan.max_load + 1))

    satisfy(
        [period[a] < period[b] for a, b in plan.prerequisites],
        BinPacking(period, sizes=plan.loads, loads=load),
        Cardinality(
            period,
            occurrences={p: range(plan.min_courses, plan.max_courses + 1) for p in range(plan.periods)},
        ),
        # The heaviest period has at least the mean load  tag(redundant)
        Sum(load) == sum(plan.loads),
    )
    minimize(Maximum(load))
