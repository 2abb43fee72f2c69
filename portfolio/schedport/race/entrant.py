"""One solver over a whole run, restarts included: from its events to the ledger and its report."""

from collections import deque
from collections.abc import Callable
from math import inf

from schedport.plugin import Bound, Claim, Event, Failure, Found, Job, Notice, Outlook, Verdict
from schedport.race.attempt import Attempt
from schedport.race.forms import Form
from schedport.race.ledger import QUICK_BOUND, Costs, Ledger
from schedport.registry import Backend
from schedport.result import OUT_OF_TIME, SolverReport, Status
from schedport.supervision.clock import Clock
from schedport_xcsp.instance import Values

# Checking a stream of solutions takes at most this share of the time, beyond a small allowance.
_CHECKING_SHARE = 0.015
_CHECKING_ALLOWANCE = 0.05
_BACKLOG = 16
_MOST_NOTICES = 10


class Entrant:
    def __init__(
        self,
        backend: Backend,
        form: Form,
        ledger: Ledger,
        clock: Clock,
        on_solution: Callable[[Values], None],
    ):
        self.backend, self.form = backend, form
        self.name = backend.name
        self.account = ledger.account(self.name)
        self.attempts: list[Attempt] = []
        self.limits: Costs = ()
        """Those of the earlier goals, when its `form` has a later one as the objective."""
        self.finished_limits: set[Costs] = set()
        """Those under which it has ended by itself."""
        self._later_claim = inf
        self.exhausted = False
        self.outlook: Outlook | None = None
        self.notices: list[str] = []
        self.started = self.finished = 0.0
        self._ledger, self._clock, self._on_solution = ledger, clock, on_solution
        self._unchecked: deque[Found] = deque()
        self._checking_seconds = 0.0
        self._list_cut_short = False
        self._verdict: Status | None = None
        self._failure: Failure | None = None
        self._stopped_as: tuple[Status, str] | None = None

    @property
    def running(self) -> bool:
        return bool(self.attempts) and not self.attempts[-1].ended

    @property
    def job(self) -> Job:
        return self.attempts[-1].job

    @property
    def failed(self) -> bool:
        return bool(self._failure or self.account.fault)

    @property
    def checked(self) -> float:
        """The least cost that it has shown for the goal that it works on."""
        return self.account.checked_at(self.limits)

    @property
    def claimed(self) -> float:
        """The least cost that it has claimed for the goal that it works on."""
        return self._later_claim if self.limits else self.account.claimed

    def turn_to(self, limits: Costs, form: Form) -> None:
        """Have its next start work on the goal after these limits."""
        self.limits, self.form, self._later_claim = limits, form, inf

    def start(self, attempt: Attempt) -> None:
        self.started = self.started if self.attempts else self._clock.elapsed
        self.attempts.append(attempt)
        self._verdict = self._stopped_as = self.outlook = None

    @property
    def paused(self) -> bool:
        return self.running and bool((process := self.attempts[-1].process) and process.paused)

    def set_paused(self, paused: bool) -> None:
        if self.running and (process := self.attempts[-1].process):
            process.set_paused(paused)

    def stop(self, status: Status, reason: str) -> None:
        if self.running and not self.attempts[-1].stopping:
            self._stopped_as = status, reason
            self.attempts[-1].stop()
            self.finished = self._clock.elapsed

    def poll(self) -> None:
        attempt = self.attempts[-1]
        for event in attempt.poll():
            self._take(event)
        self._check(urgent=attempt.ended)
        if attempt.ended:
            self._conclude(attempt)
        elif self.failed:
            attempt.stop()

    def _take(self, event: Event) -> None:
        match event:
            case Found():
                self._unchecked.append(event)
                if len(self._unchecked) > _BACKLOG and not self.job.all_solutions:
                    self._unchecked.popleft()
            case Claim(objective) if self.limits:
                self._later_claim = min(self._later_claim, self._cost(objective))
            case Claim(objective) if not self.account.fault:
                self.account.claimed = min(self.account.claimed, self._ledger.cost(objective))
            case Bound(value) if self._ledger.goal:
                self._prove(self._cost(value))
            case Verdict(status) if not self._list_cut_short:
                self._verdict = status
            case Failure():
                self._failure = self._failure or event
            case Outlook():
                self.outlook = event
            case Notice(message) if message not in self.notices and len(self.notices) < _MOST_NOTICES:
                self.notices.append(message)

    def _cost(self, objective: int) -> int:
        return self._ledger.cost(objective, len(self.limits))

    def _check(self, urgent: bool) -> None:
        """Check the waiting solutions. When they come faster than we care to check, only the newest."""
        everything = self.job.all_solutions
        while self._unchecked:
            began = self._clock.elapsed
            budget = _CHECKING_ALLOWANCE + _CHECKING_SHARE * began - self._checking_seconds
            first = self.checked == inf
            if budget <= 0 and not (urgent or first or everything or self._worth_hurrying()):
                return
            if everything and self._clock.remaining < -1:
                self._unchecked.clear()
                self._verdict, self._list_cut_short = None, True
                return
            skipping = budget < _CHECKING_ALLOWANCE / 2 and not everything
            found = self._unchecked.pop() if skipping else self._unchecked.popleft()
            values = self._ledger.submit(self.name, found.solution, began, self.form.read)
            self._checking_seconds += self._clock.elapsed - began
            if values is not None:
                self._on_solution(values)
                if skipping:  # only now, since an older one may be its last valid solution
                    self._unchecked.clear()

    def _worth_hurrying(self) -> bool:
        return self.account.claimed <= self._ledger.floor() < self._ledger.best_cost

    def _conclude(self, attempt: Attempt) -> None:
        """Weigh the verdict only now: a solver may print it before its solution, or before it crashes."""
        self.finished = self._clock.elapsed
        if self._verdict is None or attempt.died_of_signal:  # some solvers give their verdict an exit code
            self._failure = self._failure or attempt.crash()
        if self.failed:
            return
        if not attempt.stopping:
            self.finished_limits.add(self.limits)
        if self._verdict is Status.UNSAT and self.backend.doubt:
            self._decline_unsat()
        elif self._verdict is Status.UNSAT and attempt.job.all_solutions and self.account.checked < inf:
            self.exhausted = True
        elif self._verdict is Status.UNSAT:
            self._prove(inf)
        elif self._verdict and self.checked == inf:
            self._failure = Failure(f"it claimed {self._verdict} but gave no solution")
        elif self._verdict is Status.OPTIMUM:
            self._prove_optimum()
        elif self._verdict is None and not attempt.stopping and self.account.checked == inf:
            self._gave_up(attempt)

    def _decline_unsat(self) -> None:
        """Its UNSAT is no answer. With nothing else to show, it has failed, and the reserve may stand in."""
        if self.account.checked == inf and self.job.bound is None:
            reason = f"it found no solution, which proves nothing: {self.backend.doubt}"
            self._failure = Failure(reason, Status.UNSUPPORTED)

    def _prove_optimum(self) -> None:
        if self.claimed < self.checked:
            rank = len(self.limits)
            claimed, checked = (self._ledger.objective(cost, rank) for cost in (self.claimed, self.checked))
            self._ledger.convict(
                self.name, f"it claimed the optimum {claimed}, but its solution has {checked}"
            )
        else:
            self._prove(self.checked)

    def _gave_up(self, attempt: Attempt) -> None:
        if self._clock.remaining < 1 + self._clock.limit / 50:  # solvers round the limit that they are given
            self._stopped_as = Status.TIMEOUT, OUT_OF_TIME
        elif self.account.floor == -inf:
            errors = attempt.process.last_errors if attempt.process else None
            self._failure = Failure("it ended without an answer" + (f": {errors[-1]}" if errors else ""))

    def _prove(self, floor: float) -> None:
        """A proof under an injected bound says nothing of the solutions that the bound excluded."""
        bound = self.job.bound
        if self.backend.info.proves:
            proved = floor if bound is None else min(floor, self._cost(bound) + 1)
            self._ledger.raise_floor(self.name, proved, self.limits)

    def _outcome(self) -> tuple[Status, str | None]:
        account, objective = self.account, self._ledger.goal
        if account.fault:
            return Status.WRONG, account.fault
        if self._failure:
            return self._failure.status, self._failure.message
        if account.floor == inf:
            return Status.UNSAT, None
        if objective and self._has_proved_the_best():
            return Status.OPTIMUM, None
        if (
            self._stopped_as
            and self._stopped_as[0] is Status.STOPPED
            and (objective or account.checked == inf)
        ):
            return self._stopped_as
        if account.checked < inf:
            return Status.SAT, None
        return self._stopped_as or (Status.STOPPED, "it ended without a solution")

    def _has_proved_the_best(self) -> bool:
        """The quick bound counts as its own, since it ends the race at times just before the solver would."""
        ledger = self._ledger
        provers = [ledger.provers(rank) for rank in ledger.ranks]
        has_shown_it = self.backend.info.proves and self.account.costs == ledger.best_costs
        has_a_part = has_shown_it or any(self.name in names for names in provers)
        return has_a_part and all(self.name in names or QUICK_BOUND in names for names in provers)

    def report(self) -> SolverReport:
        status, message = self._outcome()
        processes = [attempt.process for attempt in self.attempts if attempt.process]
        ended = self._clock.elapsed if self.running else self.finished
        waited = sum(attempt.waited for attempt in self.attempts)
        notes = [message, *dict.fromkeys(remark for attempt in self.attempts for remark in attempt.remarks())]
        return SolverReport(
            name=self.name,
            version=self.backend.info.version,
            status=status,
            objective=self._ledger.objective(self.account.checked),
            seconds=round(max(ended - self.started - waited, 0.0), 3),
            cpu_seconds=round(sum(process.cpu_seconds for process in processes), 2),
            peak_memory_mb=max((process.peak_memory for process in processes), default=0) >> 20,
            message="; ".join(filter(None, notes)) or None,
            bound=self._ledger.objective(self.account.floor),
        )
