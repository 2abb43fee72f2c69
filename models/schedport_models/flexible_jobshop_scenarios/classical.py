from pycsp3 import Maximum, VarArray, minimize, satisfy

from schedport_models.flexible_jobshop.classical import choose_machines, schedule
from schedport_models.flexible_jobshop_scenarios.data import Scenario


def build(scenarios: list[Scenario]) -> None:
    machine = choose_machines(scenarios[0].shop)
    horizons = [scenario.shop.longest_work for scenario in scenarios]

    makespan = VarArray(size=len(scenarios), dom=lambda s: range(horizons[s] + 1))

    for s, scenario in enumerate(scenarios):
        _, job_ends = schedule(scenario.shop, machine, horizons[s], suffix=str(scenario.number))
        satisfy(Maximum(job_ends) == makespan[s])
    minimize(makespan * [scenario.weight for scenario in scenarios])
