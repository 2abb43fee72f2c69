"""Carries out the rule of `turns` on the running solvers."""

from collections.abc import Mapping
from contextlib import suppress

from schedport.race.entrant import Entrant
from schedport.race.ledger import Ledger
from schedport.race.turns import Situation, Turns
from schedport.supervision.clock import Clock


class Balancer:
    """Serves one start of the searcher, which is the solver whose job has a `cores_file`."""

    def __init__(self, searcher: Entrant, cores: int, ledger: Ledger, clock: Clock) -> None:
        self.searcher = searcher
        self.searcher_cores = self._written = searcher.job.cores
        self._ledger, self._clock = ledger, clock
        self._turns = Turns(cores, searcher.job.cores, clock.remaining)

    def balance(self, provers: Mapping[Entrant, int], can_grow: bool) -> None:
        """`provers` has the cores of each other solver that runs, or that is about to run again."""
        ledger = self._ledger
        leader = ledger.trace[-1].solver if ledger.trace else None
        rank = min(ledger.unproved_ranks(), default=0)
        situation = Situation(
            now=self._clock.elapsed,
            outlook=self.searcher.outlook,
            prover_cores=sum(provers.values()),
            provers_can_grow=can_grow,
            best=ledger.best_at(rank),
            floor=ledger.floor(rank=rank),
            provers_lead=any(prover.name == leader for prover in provers),
        )
        allotment = self._turns.allot(situation)
        self.searcher_cores = allotment.searcher_cores
        # First take cores away, and only then hand them on.
        for prover in () if allotment.provers_run else provers:
            prover.set_paused(True)
        self._tell_searcher(allotment.searcher_cores)
        for prover in provers if allotment.provers_run else ():
            prover.set_paused(False)

    def _tell_searcher(self, cores: int) -> None:
        path = self.searcher.job.cores_file
        if path and cores and cores != self._written:
            with suppress(OSError):  # the next tick tries again, and a full disk ends the race anyway
                draft = path.with_suffix(".new")
                draft.write_text(str(cores), encoding="utf-8")
                draft.replace(path)
                self._written = cores
        self.searcher.set_paused(cores == 0)
