"""The search for a best solution, in which the whole model and our neighbourhoods take turns.

A turn goes on while it pays better than the other kind last did. Only the whole model gives proofs, and it
forgets what it has learnt whenever it is stopped, so its turns grow longer, and neighbourhoods that gain
nothing get only a short look between them.
"""

import time
from functools import cached_property
from math import inf
from threading import Timer
from typing import TYPE_CHECKING

from sched_model.constructs.levels import LevelLimit
from sched_model.constructs.sequences import Disjunctive
from sched_model.decomposing import decomposed
from sched_model.lifting import lift
from sched_model.model import Model
from schedport_solvers.cpsat.constructs.base import TooLarge
from schedport_solvers.cpsat.engine import Engine
from schedport_solvers.cpsat.opening import constructed_solution, first_schedule, schedule_at_any_cost
from schedport_solvers.cpsat.pace import Pace
from schedport_solvers.cpsat.parameters import PORTFOLIO_WORKERS, is_large_schedule
from schedport_solvers.cpsat.plan import Plan, Turn
from schedport_solvers.cpsat.record import Record
from schedport_solvers.cpsat.second_opinion import QUICK_PROOF_SECONDS
from schedport_solvers.cpsat.translation import Translation
from schedport_solvers.cpsat.whole import POLL_SECONDS, Options, Whole
from schedport_solvers.program import SolutionFile, say
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.instance import Values

if TYPE_CHECKING:
    from schedport_solvers.cpsat.parts import Parts

# Presolve takes a few times as long as the translation, whatever the machine.
_SHORTEST_TURN = 0.5
_TURN_PER_TRANSLATION = 6

# A restart loses the learned clauses and repeats presolve, so looks at the shared solution grow apart.
_LOOK_SHARE = 0.25
_LOOK_COST_FACTOR = 10

_MANY_TASKS = 60
_HUGE_MODEL = 10_000
"""With more intervals on its resources, a model takes CP-SAT hundreds of megabytes, and is seldom proved."""
_HUGE_PATIENCE = 15.0
"""So it is translated only once neighbourhoods have gained nothing for this many seconds."""
_LONGEST_CONSTRUCTION = 30.0

_SHORT_LOOK = 0.2
"""How long neighbourhoods may go without a gain, as a share of a turn on the whole, unless they have paid."""
_NOTABLE_SHARE_OF_GAP = 0.2
_WIDE_GAP = 0.2
"""A proof is unlikely while the floor is this far below the cost."""
_NEAR_PROOF_EXTENSION = 4


class Search:
    """Raises `Unsupported` for a model that it can neither translate nor improve."""

    def __init__(self, model: Model, record: Record, shared: SolutionFile, options: Options) -> None:
        self._model, self._record, self._shared, self._options = model, record, shared, options
        self._began = self._next_look = time.monotonic()
        self._whole: Whole | None = None
        self._first_turn = _SHORTEST_TURN
        self._is_large = True
        self._whole_rate = self._parts_rate = 0.0
        """What each kind of turn gained in a second, towards the end of its last one."""

    @property
    def _over(self) -> bool:
        has_given_up = self._whole is not None and self._whole.has_given_up
        return self._options.remaining <= 0 or self._record.settled or has_given_up

    @cached_property
    def _parts(self) -> "Parts | None":
        """Loaded and made when first needed, which a quick proof never does."""
        from schedport_solvers.cpsat.parts import Parts

        if self._options.lns is False:
            return None
        lifted = self._whole.engine.translation.lifted if self._whole else lift(decomposed(self._model))
        try:
            return Parts(lifted, self._record, self._options)
        except Unsupported:
            return None

    def run(self, start: Values | None) -> None:
        """Search until the deadline or a proof, from a solution if one is given."""
        is_huge = _resource_use(self._model) > _HUGE_MODEL and self._options.lns is not False
        if is_huge and self._search_parts_alone(start, _HUGE_PATIENCE) and self._over:
            return
        try:
            whole = self._translated()
        except TooLarge:
            if not self._search_parts_alone(start, inf):
                raise
            return
        self._open(whole, start)
        self._search_holding_quick_proof(whole)
        if self._record.holds_proof and whole.refute_proof():
            say("c a solution refutes CP-SAT's proof, so the search goes on without presolve")
            self._record.drop_held_floors()
            self._record.release_floors()
            whole.distrust_presolve()
            self._take_turns(whole)
        self._record.release_floors()

    def _translated(self) -> Whole:
        began = time.process_time()
        engine = Engine(Translation(self._model))
        self._first_turn += _TURN_PER_TRANSLATION * (time.process_time() - began)
        self._is_large = is_large_schedule(engine.translation)
        self._whole = Whole(engine, self._record, self._options)
        return self._whole

    def _search_parts_alone(self, start: Values | None, patience: float) -> bool:
        """Improve a solution until it has not gained for `patience` seconds. Say whether there is any."""
        if self._options.partnered:
            self._wait_for_partner()
        if self._record.best is None:
            self._construct(min(self._options.remaining / 2, _LONGEST_CONSTRUCTION), start)
        if self._record.best is None:
            return False
        self._turn_on_parts(patience)
        return True

    def _wait_for_partner(self) -> None:
        """A partner is likely to be building the same list schedule, which takes much memory."""
        until = time.monotonic() + min(self._options.remaining / 4, _LONGEST_CONSTRUCTION)
        while self._parts and self._record.best is None and time.monotonic() < until:
            if not self._overtaken(restarts=False):
                time.sleep(POLL_SECONDS)

    def _open(self, whole: Whole, start: Values | None) -> None:
        record = self._record
        if start is not None and (found := whole.checked(start)):
            record.offer(found)
        if (floor := whole.engine.translation.floor) is not None:
            record.proved(floor)
        self._overtaken()
        if (record.best is None or start is None) and not self._over:
            self._find_first(whole)

    def _find_first(self, whole: Whole) -> None:
        """Only a solver on its own builds a list schedule. Our rules may beat it, and get a short try."""
        engine, seconds = whole.engine, min(2 * self._first_turn, self._options.remaining / 2)
        has_many_tasks = len(engine.translation.timeline.start_variables()) >= _MANY_TASKS
        if has_many_tasks and engine.translation.timeline.has_resources and not self._options.partnered:
            self._construct(seconds / 4)
        share = 1 if self._record.best is None else 1 / 4
        if (solution := first_schedule(engine, share * seconds)) is not None:
            whole.found(solution)
        self._overtaken()
        if self._record.best is None and (solution := schedule_at_any_cost(engine, seconds / 2)) is not None:
            whole.found(solution)

    def _construct(self, seconds: float, start: Values | None = None) -> None:
        if found := constructed_solution(self._model, seconds, start):
            self._record.offer(found)

    def _overtaken(self, restarts: bool = True) -> bool:
        """Take another solver's solution if it is time to look for one, and say whether it beats ours."""
        began = time.monotonic()
        if began < self._next_look or (values := self._shared.news()) is None:
            return False
        # To run a large model through CP-SAT takes long, and the host has checked the solution already.
        if self._is_large and self._parts:
            found = self._parts.priced(values)
        else:
            found = self._whole.checked(values) if self._whole else None
        now = time.monotonic()
        pause = _LOOK_SHARE * (now - self._began) if restarts else 0
        self._next_look = now + max(pause, _LOOK_COST_FACTOR * (now - began))
        return found is not None and self._record.offer(found)

    def _search_holding_quick_proof(self, whole: Whole) -> None:
        """Search, and print no floor until it is too late for a proof to get a second opinion."""
        record = self._record

        def release() -> None:
            with record.lock:
                if not record.holds_proof:
                    record.release_floors()

        record.hold_floors()
        # Under a short time limit, the floors must still come out before the host ends the process.
        timer = Timer(min(QUICK_PROOF_SECONDS, self._options.remaining / 2), release)
        timer.start()
        try:
            self._take_turns(whole)
        finally:
            timer.cancel()
            timer.join()

    def _take_turns(self, whole: Whole) -> None:
        """A large model begins with neighbourhoods, and a small one with the chance of a quick proof."""
        plan = Plan(whole.engine.translation, whole.workers, self._first_turn)
        parts_may_pay = not self._options.partnered
        if (self._is_large or self._options.lns) and not self._over:
            parts_may_pay = self._turn_on_parts(self._first_turn / 2)
        while not self._over:
            # With many workers, CP-SAT's own neighbourhoods use them all, which ours cannot.
            parts_lead = parts_may_pay and self._is_far_from_proof and whole.workers < PORTFOLIO_WORKERS
            turn = plan.next_turn(is_for_proof=not parts_lead)
            whole_pays = self._turn_on_whole(whole, plan, turn)
            if not self._over:
                is_favoured = (parts_lead and self._is_far_from_proof) or (self._is_large and not whole_pays)
                parts_may_pay = self._turn_on_parts(turn.seconds * (1 if is_favoured else _SHORT_LOOK))

    @property
    def _can_search_parts(self) -> bool:
        return self._record.best is not None and self._parts is not None

    @property
    def _is_far_from_proof(self) -> bool:
        cost, floor = self._record.cost, self._record.floor
        return self._is_large or cost - floor >= _WIDE_GAP * abs(cost)

    def _turn_on_whole(self, whole: Whole, plan: Plan, turn: Turn) -> bool:
        """Search the whole model for one turn, and say whether that has improved the solution."""
        pace, is_outdated = Pace(self._record, whole.workers), False

        def has_ended() -> bool:
            nonlocal is_outdated
            pace.note()
            best = self._record.best
            is_outdated = is_outdated or plan.is_outdated(best and best.native)
            lately = turn.seconds / 2
            is_closing_in = pace.closed_share(lately) > _NOTABLE_SHARE_OF_GAP
            pays = is_closing_in or pace.rate(lately) > self._parts_rate > 0
            is_spent = pace.seconds >= turn.seconds and not pays
            if is_spent and turn.is_for_proof and not plan.has_many_styles:
                is_spent = self._is_far_from_proof or pace.seconds >= _NEAR_PROOF_EXTENSION * turn.seconds
            has_successor = is_spent and (plan.has_many_styles or self._can_search_parts)
            return self._over or is_outdated or has_successor

        while not has_ended():
            whole.search(turn.style, lambda: has_ended() or self._overtaken())
        self._whole_rate = pace.rate(turn.seconds / 4)
        self._log(f"the whole model ({turn.style.name})", pace)
        return pace.has_gained

    def _turn_on_parts(self, patience: float) -> bool:
        """Search neighbourhoods while they pay, and say whether they have improved the solution.

        They stop when they have gained too little for `patience` seconds, or for the last third of the turn.
        """
        self._next_look = min(self._next_look, time.monotonic())
        self._overtaken(restarts=False)
        if self._record.best is None or (parts := self._parts) is None:
            return False
        pace = Pace(self._record, parts.workers)

        def has_ended() -> bool:
            pace.note()
            self._overtaken(restarts=False)
            lately = max(patience * (2 if pace.has_gained else 1), pace.seconds / 3)
            if pace.seconds < lately:
                return self._over
            # What the whole gained is past, and it would gain less on the better solution of now.
            rival_rate = self._whole_rate * (lately / pace.seconds) ** 2 / 4
            return self._over or pace.rate(lately) <= rival_rate

        parts.search(has_ended)
        self._parts_rate = pace.rate(pace.seconds)
        self._log("neighbourhoods", pace)
        return pace.has_gained

    def _log(self, searched: str, pace: Pace) -> None:
        if self._options.on_log:
            self._options.on_log(f"{pace.seconds:.2f} s on {searched}: the cost is {self._record.cost}")


def _resource_use(model: Model) -> int:
    """Return how many intervals the machines and the cumulative functions hold, all together."""
    resources = [rule for rule in model.constraints if isinstance(rule, Disjunctive | LevelLimit)]
    return sum(len(rule.mentions()) for rule in resources)
