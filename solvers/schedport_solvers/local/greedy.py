"""A first schedule in plain Python, ready before Numba has loaded."""

from bisect import bisect_right, insort
from operator import itemgetter
from random import Random

from schedport_solvers.local.bounds import latest_starts, tails
from schedport_solvers.local.problem import NEVER, Load, Mode, Problem, Schedule

_BUDGET_REPAIRS = 3000


class _Machine:
    def __init__(self, setups: dict[tuple[int, int], int]) -> None:
        self._setups = setups
        self._longest_setup = max(setups.values(), default=0)
        self._booked: list[tuple[int, int, int]] = []

    def fit(self, task: int, time: int, length: int) -> int:
        """Return a time from `time` on, which is `time` itself only if the task fits there."""
        margin = self._longest_setup
        for index in range(bisect_right(self._booked, time - margin, key=itemgetter(1)), len(self._booked)):
            start, end, other = self._booked[index]
            if start >= time + length + margin:
                break
            if time + length + self._setups.get((task, other), 0) > start:
                time = max(time, end + self._setups.get((other, task), 0))
        return time

    def book(self, task: int, time: int, length: int) -> None:
        insort(self._booked, (time, time + length, task))


class _Profile:
    def __init__(self, capacity: int) -> None:
        self._times, self._free = [NEVER], [capacity]

    def fit(self, time: int, load: Load) -> int:
        index = bisect_right(self._times, time) - 1
        while index < len(self._times) and self._times[index] < time + load.length:
            if self._free[index] < load.height:
                time = self._times[index + 1]
            index += 1
        return time

    def book(self, time: int, load: Load) -> None:
        for index in range(self._split(time), self._split(time + load.length)):
            self._free[index] -= load.height

    def _split(self, time: int) -> int:
        index = bisect_right(self._times, time) - 1
        if self._times[index] < time:
            index += 1
            self._times.insert(index, time)
            self._free.insert(index, self._free[index - 1])
        return index


class _Resources:
    def __init__(self, problem: Problem) -> None:
        self._machines = [_Machine(setups) for setups in problem.setups]
        self._profiles = [_Profile(capacity) for capacity in problem.capacities]

    def fit(self, task: int, mode: Mode, time: int) -> int:
        while True:
            tried = time
            for first, last in mode.closed:
                time = last + 1 if first <= time <= last else time
            for machine, length in mode.machines.items():
                time = self._machines[machine].fit(task, time, length)
            for resource, load in mode.loads.items():
                time = self._profiles[resource].fit(time, load)
            if time == tried:
                return time

    def book(self, task: int, mode: Mode, time: int) -> None:
        for machine, length in mode.machines.items():
            self._machines[machine].book(task, time, length)
        for resource, load in mode.loads.items():
            self._profiles[resource].book(time, load)


def first_schedule(problem: Problem) -> Schedule:
    """Place the most urgent task first, each in the mode that ends soonest. Deadlines may be missed."""
    rest, latest = tails(problem), latest_starts(problem)
    last = max(latest)
    order = problem.order_by([min(due, last - min(tail)) for due, tail in zip(latest, rest, strict=True)])
    modes = _modes_within_budgets(problem)
    resources, starts = _Resources(problem), [0] * len(order)
    pinned = {task for task in order if problem.is_pinned(task)}
    for task in pinned:
        mode = problem.tasks[task][0]
        starts[task] = resources.fit(task, mode, mode.release)
        resources.book(task, mode, starts[task])
    for task in order:
        choices = problem.tasks[task]
        best: tuple[int, int, int, int, int] | None = None
        for index, mode in enumerate(choices):
            arcs = problem.incoming[task]
            ready = [starts[a.before] + a.leaving[modes[a.before]] + a.entering[index] for a in arcs]
            time = max([mode.release, *ready])
            if task in pinned:
                starts[task] = max(starts[task], time)
            elif mode.spending == choices[modes[task]].spending:
                time = resources.fit(task, mode, time)
                option = max(0, time - mode.latest), mode.cost, time + mode.span, time, index
                best = min(best or option, option)
        if best:
            starts[task], modes[task] = best[-2:]
            resources.book(task, choices[modes[task]], starts[task])
    return problem.priced(starts, modes)


def _modes_within_budgets(problem: Problem) -> list[int]:
    """Take the thriftiest modes, then change them at random for as long as a budget is overspent."""

    def share(mode: Mode) -> float:
        return sum(amount / (abs(problem.budgets[budget]) + 1) for budget, amount in mode.spending.items())

    if not problem.budgets:
        return [0] * len(problem.tasks)
    modes = [task.index(min(task, key=share)) for task in problem.tasks]
    excess, random = problem.overspending(modes), Random(0)
    for _ in range(_BUDGET_REPAIRS * 30 // max(30, len(modes))):
        if not excess:
            break
        changed = list(modes)
        for task in random.choices(range(len(modes)), k=2):
            changed[task] = random.randrange(len(problem.tasks[task]))
        if (changed_excess := problem.overspending(changed)) <= excess:
            modes, excess = changed, changed_excess
    return modes
