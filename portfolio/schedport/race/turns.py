"""Cores follow progress: the rule that says whether the searcher runs, the other solvers, or both.

The *searcher* is the solver that can change its number of threads, by default `local`. The *provers* are all
the others. Each side has a claim on the cores while it makes progress, and the side without one is put aside:

- The searcher has a claim until it says that it has stalled. Afterwards it keeps the cores that nobody
  else earns.
- The provers have a claim while there is no solution, while a proof is in reach, for a trial at the start,
  and for a while after they have bettered the best solution or closed a good part of the gap. Nor are they
  put aside for a searcher that has stalled.
- A side that has been put aside gets a turn whenever its share of all the time has become small.

Nothing here reads a clock or touches a process, so the rule can be tested on scripted events.
"""

from dataclasses import dataclass
from math import inf, sqrt

from schedport.plugin import Outlook
from schedport.result import relative_gap

TRIAL_SECONDS = 2.0
"""How long the provers run before they must have something to show."""
REWARD_SECONDS = 1.0
"""Progress earns the provers this much more time, or half of what they have had, if that is more."""
GAP_STEP = 0.25
"""A bound is progress once it has closed this part of the gap. One that only creeps is not."""
LEAST_SHARE = 0.1
"""A side whose share of the time falls below this gets a turn, as long as all that it has had before."""
SLICE_SECONDS = 0.75
"""When both sides have a claim but there are not enough cores for both, they alternate at this pace."""
WIDE_GAP = 0.3
"""A gap this wide doubles the effort that a proof is expected to take."""
REACH = 2.5
"""A proof is in reach if its expected effort is below this many times the root of the time limit."""


@dataclass(frozen=True)
class Situation:
    """The race at one moment. Objectives are costs, as in the ledger."""

    now: float
    outlook: Outlook | None
    """The searcher's latest word, or None while it is still getting ready."""
    prover_cores: int
    """The cores that the provers were started with. They run on all of those, or are paused."""
    provers_can_grow: bool
    """Whether a restart could put more cores to use."""
    best: float = inf
    floor: float = -inf
    provers_lead: bool = False
    """Whether the best solution is a prover's."""

    @property
    def gap(self) -> float:
        """From 0 to 1."""
        return 1.0 if self.best == inf else min(relative_gap(self.best, self.floor), 1.0)


@dataclass(frozen=True)
class Allotment:
    searcher_cores: int
    provers_run: bool


@dataclass
class _Side:
    """Times are core-seconds, divided by the cores that the side had at the start."""

    first_cores: int
    spent: float = 0.0
    granted: float = 0.0
    """It may run until `spent` reaches this."""

    @property
    def has_time(self) -> bool:
        return self.spent < self.granted


class Turns:
    """Call `allot` at every tick. It takes the last allotment to have held since the call before."""

    def __init__(self, cores: int, searcher_cores: int, time_limit: float) -> None:
        self._cores, self._time_limit = cores, time_limit
        self._searcher = _Side(searcher_cores)
        self._provers = _Side(max(cores - searcher_cores, 1), granted=TRIAL_SECONDS)
        self._last = Allotment(searcher_cores, provers_run=True)
        self._before: Situation | None = None
        self._began = 0.0
        self._marked_floor = -inf
        """The floor when the provers last earned time."""

    def allot(self, situation: Situation) -> Allotment:
        """Return who runs from now on."""
        if self._before is None:
            self._began = situation.now
        else:
            self._book_time(self._before, situation.now)
            self._reward_provers(self._before, situation)
        self._grant_turns(situation)
        self._before, self._last = situation, self._choose(situation)
        return self._last

    def _book_time(self, before: Situation, now: float) -> None:
        seconds = now - before.now
        self._searcher.spent += seconds * self._last.searcher_cores / self._searcher.first_cores
        if self._last.provers_run:
            self._provers.spent += seconds * before.prover_cores / self._provers.first_cores

    def _reward_provers(self, before: Situation, situation: Situation) -> None:
        if self._marked_floor == -inf:
            self._marked_floor = situation.floor
        has_improved = situation.provers_lead and situation.best < before.best
        closed, open_before = situation.floor - self._marked_floor, situation.best - self._marked_floor
        if has_improved or (closed > 0 and closed >= GAP_STEP * open_before):
            provers = self._provers
            provers.granted = max(provers.granted, provers.spent + max(REWARD_SECONDS, provers.spent / 2))
            self._marked_floor = situation.floor

    def _grant_turns(self, situation: Situation) -> None:
        total = self._searcher.spent + self._provers.spent
        # The wider the gap, the likelier it is that there is a better solution for the searcher to find.
        searcher_share = min(max(LEAST_SHARE, 2 * situation.gap**2), 0.5)
        is_aside = self._last.searcher_cores == 0, not self._last.provers_run
        for side, share, waits in zip(
            (self._searcher, self._provers), (searcher_share, LEAST_SHARE), is_aside, strict=True
        ):
            if waits and not side.has_time and side.spent < share * total:
                side.granted = 2 * side.spent

    def _is_proof_in_reach(self, situation: Situation, outlook: Outlook) -> bool:
        """Effort grows much faster with the size than the searcher's estimate says, hence the root."""
        effort = outlook.proof_seconds * (1 + (situation.gap / WIDE_GAP) ** 3)
        return effort <= REACH * sqrt(self._time_limit)

    def _claims(self, situation: Situation) -> tuple[bool, bool]:
        """Return whether the searcher is to run, and whether the provers are. At least one of them is."""
        outlook = situation.outlook
        if outlook is None or situation.best == inf:
            return True, True
        in_reach, provers_have_time = self._is_proof_in_reach(situation, outlook), self._provers.has_time
        provers_do_better = in_reach or (provers_have_time and situation.provers_lead)
        searcher_runs = not (outlook.is_stalled and provers_do_better) or self._searcher.has_time
        return searcher_runs, in_reach or provers_have_time or outlook.is_stalled

    def _choose(self, situation: Situation) -> Allotment:
        """Turn the claims into cores. No core is left idle for the sake of a side that cannot use it."""
        outlook, spare = situation.outlook, self._cores - situation.prover_cores
        usable = (
            min(outlook.most_cores or self._cores, self._cores) if outlook else self._searcher.first_cores
        )
        searcher_runs, provers_run = self._claims(situation)
        if not searcher_runs and (situation.provers_can_grow or spare <= 0):
            return Allotment(0, provers_run=True)
        if situation.prover_cores == 0 or usable <= spare:
            return self._side_by_side(situation, usable)
        if not provers_run:
            return Allotment(usable, provers_run=False)
        if spare > 0:
            return self._side_by_side(situation, spare)
        is_searchers_slice = (situation.now - self._began) // SLICE_SECONDS % 2 == 0
        return Allotment(usable, provers_run=False) if is_searchers_slice else Allotment(0, provers_run=True)

    def _side_by_side(self, situation: Situation, searcher_cores: int) -> Allotment:
        """Paused provers go on only once the searcher's threads have really left their cores."""
        busy = situation.outlook.busy_cores if situation.outlook else 0
        return Allotment(searcher_cores, provers_run=busy + situation.prover_cores <= self._cores)
