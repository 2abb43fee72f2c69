"""Steps on the current schedule. One bandit picks the way to choose each part, and one the style of search.

Each pair of a way and a style adapts its size, so that CP-SAT finishes about half of its parts. A step may
also take a schedule that is only as good, since most makespans improve only after a walk across such ones.
"""

import time
from dataclasses import dataclass
from random import Random

from schedport_solvers.cpsat import parameters
from schedport_solvers.cpsat.engine import Engine, Outcome, Run
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy
from schedport_solvers.cpsat.neighbourhoods.bandit import Bandit
from schedport_solvers.cpsat.neighbourhoods.choosing import Chooser
from schedport_solvers.cpsat.neighbourhoods.cut import Cut
from schedport_solvers.cpsat.neighbourhoods.part import Part
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_solvers.cpsat.parameters import Style
from schedport_solvers.cpsat.translation import Translation
from schedport_xcsp.errors import Unsupported

_FIRST_SIZE = 12
_LEAST_SIZE = 2
_GROWTH = 0.1
_FIRST_LEAP, _LEAP = 2.0, 1.4
"""How a part grows after a search that took less than `_EASY` of its time, until and after a time-out."""
_EASY = 0.25

_SHORTEST_SEARCH = {Style.CLAUSES: 0.04, Style.LP: 0.06, Style.FULL_LP: 0.15}
"""In CPU seconds. The LP needs time for its first rounds of cuts."""
_SEARCH_PER_BUILD = 1.5
_FAILURES_PER_EXTENSION = 60
"""So many steps without a gain add the shortest search once more, and the parts grow to fill it."""
_FAILURES_BEFORE_WALKING = 4
_WORST_SLOWDOWN = 10


@dataclass
class _Size:
    value: float
    steps: int = 0
    leap: float = _FIRST_LEAP

    def adapt(self, is_solved: bool, used_share: float, largest: int) -> None:
        factor = 1 + _GROWTH * (1 + 4 / (1 + self.steps))  # the first steps are the boldest
        if is_solved:
            self.value *= max(factor, self.leap) if used_share < _EASY else factor
        else:
            self.value, self.leap = self.value / factor, _LEAP
        self.value = max(min(self.value, largest), _LEAST_SIZE)
        self.steps += 1


class Improver:
    """One thread's search. Several can share an anatomy."""

    def __init__(self, anatomy: Anatomy, seed: int) -> None:
        self._anatomy, self._random = anatomy, Random(seed)
        self._ways = Chooser(anatomy, self._random).ways
        self._way_bandit, self._style_bandit = Bandit(self._ways), Bandit(_styles(anatomy))
        self._sizes: dict[tuple[str, Style], _Size] = {}
        self._last_sizes = dict.fromkeys(self._ways, float(_FIRST_SIZE))
        self._largest_size = len(anatomy.activities) + len(anatomy.model.variables)
        self._failures = 0
        self._slowdown = 1.0
        """Wall time over CPU time. CP-SAT's limit is the first, and a busy machine must not shrink parts."""

    def step(self, schedule: Schedule, seconds: float) -> Schedule:
        """Return a schedule that is at least as good, after a search of at most so many seconds."""
        began = time.thread_time()
        way, style = self._way_bandit.choose(), self._style_bandit.choose()
        size = self._sizes.setdefault((way, style), _Size(self._last_sizes[way]))
        found = self._search(*self._ways[way](schedule, round(size.value)), style, size, seconds)
        self._last_sizes[way] = size.value
        gain, spent = sum(schedule.costs) - sum(found.costs), time.thread_time() - began
        self._failures = 0 if gain else self._failures + 1
        self._way_bandit.learn(way, gain, spent)
        self._style_bandit.learn(style, gain, spent)
        return found

    def _search(self, schedule: Schedule, part: Part, style: Style, size: _Size, seconds: float) -> Schedule:
        began = time.thread_time()
        cut = Cut(self._anatomy, schedule, part)
        try:
            engine = Engine(Translation(cut.model, kept_orders=cut.kept_orders))
            built = time.thread_time()
            patience = _SHORTEST_SEARCH[style] * (1 + self._failures / _FAILURES_PER_EXTENSION)
            allowed = max(patience, _SEARCH_PER_BUILD * (built - began))
            outcome = self._solve(engine, cut, style, min(seconds, self._slowdown * allowed))
        except Unsupported:  # the part is too large
            size.adapt(False, 1, self._largest_size)
            return schedule
        size.adapt(outcome.complete, (time.thread_time() - built) / allowed, self._largest_size)
        return (
            schedule if outcome.solution is None else cut.applied(engine.translation.decode(outcome.solution))
        )

    def _solve(self, engine: Engine, cut: Cut, style: Style, seconds: float) -> Outcome:
        seed = f"random_seed:{self._random.randrange(2**31)}"
        run = Run(engine, seconds, parameters.for_small_model(style), seed)
        may_walk = self._failures >= _FAILURES_BEFORE_WALKING and self._random.random() < 0.5
        is_hinted = style is Style.FULL_LP and not may_walk  # that style is slow to find a first solution
        if is_hinted:
            run.hint(engine.translation.hint(cut.present_values()))
        run.cap_cost(cut.cost if may_walk or is_hinted else cut.cost - 1)
        wall, cpu = time.perf_counter(), time.thread_time()
        outcome = run.solve()
        slowdown = (time.perf_counter() - wall) / max(time.thread_time() - cpu, 1e-6)
        self._slowdown += (min(slowdown, _WORST_SLOWDOWN) - self._slowdown) / 4
        return outcome


def _styles(anatomy: Anatomy) -> list[Style]:
    """The LP adds nothing to a single makespan, and the most to a cost of successions."""
    if anatomy.reader.ordered:
        return [Style.LP, Style.FULL_LP, Style.CLAUSES]
    if len(anatomy.summands) == 1 and anatomy.activities and not anatomy.survey.budgeted:
        return [Style.CLAUSES]
    return [Style.CLAUSES, Style.LP]
