from pycsp3 import minimize, satisfy

from sched_core import SeqNoOverlap, makespan
from schedport_models.flexible_jobshop.scheduling import route
from schedport_models.jobshop_setup.data import SetupShop


def build(shop: SetupShop) -> None:
    routing = route(shop)
    satisfy(
        SeqNoOverlap(machine, setups, is_direct=True)
        for machine, setups in zip(routing.machines, shop.setups, strict=True)
        if setups
    )
    minimize(makespan(routing.last_operations))
