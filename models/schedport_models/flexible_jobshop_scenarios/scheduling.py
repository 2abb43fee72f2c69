from pycsp3 import Sum, minimize, satisfy

from sched_core import SeqNoOverlap, all_present_or_all_absent, makespan
from schedport_models.flexible_jobshop.scheduling import route
from schedport_models.flexible_jobshop_scenarios.data import Scenario


def build(scenarios: list[Scenario]) -> None:
    routings = [route(scenario.shop, prefix=f"scenario{scenario.number}_") for scenario in scenarios]
    ways = [[way for machine in routing.machines for way in machine] for routing in routings]

    satisfy(
        [SeqNoOverlap(machine, zero_ignored=True) for routing in routings for machine in routing.machines],
        [all_present_or_all_absent(same_option) for same_option in zip(*ways, strict=True)],
    )
    minimize(
        Sum(
            scenario.weight * makespan(routing.last_operations)
            for scenario, routing in zip(scenarios, routings, strict=True)
        )
    )
