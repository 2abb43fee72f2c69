"""The ways to choose a part of a schedule. Each takes a size, which is about how many activities it frees."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from random import Random

from sched_model.window import UNBOUNDED
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy, Resource
from schedport_solvers.cpsat.neighbourhoods.justifying import Justifier
from schedport_solvers.cpsat.neighbourhoods.part import Part
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_xcsp.bounds import Bounds

Way = Callable[[Schedule, int], tuple[Schedule, Part]]
"""Returns the part, and the schedule that it belongs to: one as good as the given one, or better."""

Picker = Callable[[Schedule, list[int], int], Part]
"""Frees some of the given activities, which are in order of time."""

_WIDEST_SCOPE = 400
"""No more activities than this move in one step, so that its model stays small."""
_NEAR, _FAR = 3, 12
"""A narrow and a wide scope have so many activities for each that is set free."""
_SMALL_STATEMENT = 12
"""A constraint on more activities than this is no sign that they belong together."""


class Chooser:
    """`ways` has those that suit the model, by name."""

    def __init__(self, anatomy: Anatomy, random: Random) -> None:
        self._anatomy, self._random = anatomy, random
        self._justifier = Justifier(anatomy)
        self._optional = [root for root in anatomy.activities if anatomy.model.intervals[root].optional]
        self._companions = _companions(anatomy)
        self._links = _links(anatomy)
        self.ways = self._suitable_ways()

    def _suitable_ways(self) -> dict[str, Way]:
        anatomy, ways = self._anatomy, dict[str, Way]()
        if len(anatomy.model.variables) > len(anatomy.activities):
            ways["linked variables"] = partial(self._variables, is_linked=True)
            ways["random variables"] = partial(self._variables, is_linked=False)
        if not anatomy.activities:
            return ways
        # Among fixed tasks, a few free ones can hardly shorten a makespan.
        is_makespan = len(anatomy.summands) == len(self._justifier.peaks) == 1
        ways["window"] = self._window
        pickers: dict[str, Picker] = {"random": self._scattered}
        if len({id(each) for own in anatomy.resources_of.values() for each in own}) > 1:
            pickers["resources"] = self._on_resources
        if self._links:
            pickers["jobs"] = self._connected
        for name, picker in pickers.items():
            ways[f"{name} nearby"] = partial(self._in_scope, picker, is_wide=False, holds=True)
            ways[f"{name} anywhere"] = partial(self._in_scope, picker, is_wide=True, holds=True)
        ways["stretch"] = partial(self._in_scope, partial(self._runs, 1), is_wide=True, holds=True)
        if not is_makespan:
            for name, picker in (pickers | {"stretches": partial(self._runs, 2)}).items():
                ways[f"{name} among fixed"] = partial(self._in_scope, picker, is_wide=True, holds=False)
        return ways

    def _by_time(self, schedule: Schedule) -> list[int]:
        """Tasks that start together come in random order."""
        roots = [root for root in self._anatomy.activities if schedule.present[root]]
        self._random.shuffle(roots)
        return sorted(roots, key=schedule.starts.__getitem__)

    def _first_of_run(self, count: int, size: int) -> int:
        """Return where a run of `size` among `count` begins, so that the two ends are not left out."""
        last = max(count - size, 0)
        return max(min(self._random.randint(-size // 3, last + size // 3), last), 0)

    def _stretch(self, schedule: Schedule, roots: list[int], first: int, last: int) -> Bounds:
        """Return the times of a run of activities, and some room on either side."""
        run = roots[first:last]
        if not run:
            return UNBOUNDED
        since, until = schedule.starts[run[0]], max(schedule.ends[root] for root in run)
        room = (until - since) // 4 + 1
        return since - room if first else 0, until + room if last < len(roots) else UNBOUNDED[1]

    def _window(self, schedule: Schedule, size: int) -> tuple[Schedule, Part]:
        """Free all that start in one stretch of time. What comes after it shifts as one block, if it can."""
        justifier = self._justifier
        network = justifier.network(schedule) if justifier.loose else None
        if network:
            schedule = justifier.early(schedule, network)
        roots = self._by_time(schedule)
        first = self._first_of_run(len(roots), size)
        free, after = roots[first : first + size], roots[first + size :]
        part = Part(free, stretch=self._stretch(schedule, roots, first, first + size))
        if network and after:
            schedule = justifier.late(schedule, network, after)
        if justifier.can_shift and after:
            part.shifted = after
            part.most_shift = (schedule.starts[after[0]] - schedule.starts[free[0]]) // 4 + 1
        part.free += self._absent(schedule, part.stretch, size)
        return schedule, part

    def _in_scope(
        self, picker: Picker, schedule: Schedule, size: int, is_wide: bool, holds: bool
    ) -> tuple[Schedule, Part]:
        """Free some activities of a stretch of time. The others there are held, or else fixed."""
        width = self._wide_scope(size) if is_wide else _NEAR * size
        if holds:
            schedule, part = self._window(schedule, width)
            scope = [root for root in part.free if schedule.present[root]]
        else:
            roots = self._by_time(schedule)
            first = self._first_of_run(len(roots), width)
            scope, part = roots[first : first + width], Part()
            part.stretch = self._stretch(schedule, roots, first, first + width)
        picked = picker(schedule, scope, size)
        part.free, part.barred = picked.free, picked.barred
        part.free += self._absent(schedule, part.stretch, size)
        part.held = scope if holds else []
        return schedule, part

    def _wide_scope(self, size: int) -> int:
        """Circuits and state functions cost the square of their members, even of those that are not free."""
        is_quadratic = bool(self._anatomy.reader.ordered or self._anatomy.states)
        return max(min(_FAR * size, _WIDEST_SCOPE) if is_quadratic else _WIDEST_SCOPE, size)

    def _absent(self, schedule: Schedule, stretch: Bounds, size: int) -> list[int]:
        """Return some optional activities that are left out now, and would fit into the stretch."""
        fitting = []
        for root in self._optional:
            if not schedule.present[root] and (window := self._anatomy.windows[root]):
                start = max(window.start[0], stretch[0])
                if start <= window.start[1] and start + window.length[0] <= stretch[1]:
                    fitting.append(root)
        self._random.shuffle(fitting)
        return self._with_companions(fitting, (size + 1) // 2)

    def _with_companions(self, roots: Iterable[int], size: int) -> list[int]:
        """Take activities, each with those that it cannot move without, until there are enough."""
        found: dict[int, None] = {}
        groups = 0
        for root in roots:
            if len(found) >= size and groups >= min(size, 2):  # one group alone seldom has a better place
                break
            groups += root not in found
            found |= dict.fromkeys(self._companions.get(root, [root]))
        return list(found)

    def _scattered(self, schedule: Schedule, scope: list[int], size: int) -> Part:
        return Part(self._with_companions(self._random.sample(scope, len(scope)), size))

    def _runs(self, count: int, schedule: Schedule, scope: list[int], size: int) -> Part:
        """Free a few runs of activities that follow one another in time."""
        length = max(size // count, 1)
        firsts = [self._first_of_run(len(scope), length) for _ in range(count)]
        return Part(list(dict.fromkeys(root for first in firsts for root in scope[first : first + length])))

    def _connected(self, schedule: Schedule, scope: list[int], size: int) -> Part:
        """Free activities that lags or constraints link, such as the operations of a few jobs."""
        inside, found = set(scope), dict[int, None]()
        for seed in self._random.sample(scope, len(scope)):
            queue = [seed]
            for root in queue:  # it grows as it is read
                if len(found) >= size:
                    return Part(self._with_companions(found, size))
                if root not in found:
                    found[root] = None
                    linked = [other for other in self._links.get(root, ()) if other in inside]
                    queue += self._random.sample(linked, len(linked))
        return Part(list(found))

    def _on_resources(self, schedule: Schedule, scope: list[int], size: int) -> Part:
        """Free a run of activities on each of a few resources. They can only change among those."""
        anatomy, random = self._anatomy, self._random
        users: dict[Resource, list[int]] = defaultdict(list)
        for root in scope:
            for x in anatomy.activities[root]:
                for resource in anatomy.resources_of.get(x, ()):
                    users[resource] += [root] if schedule.present[x] else []
        found, chosen = dict[int, None](), set[Resource]()
        longest, middle = max(size // random.randint(1, 3), 1), random.random()
        for resource in random.sample(list(users), len(users)):
            if len(found) >= size and len(chosen) > 1:
                break
            own = users[resource]
            first = max(min(round(middle * len(own)) - longest // 2, len(own) - longest), 0)
            found |= dict.fromkeys(own[first : first + longest] if len(found) < size else ())
            chosen.add(resource)
        members = [x for root in found for x in anatomy.activities[root][1:] if not schedule.present[x]]
        used = {x: anatomy.resources_of.get(x) for x in members}
        return Part(list(found), barred={x for x, own in used.items() if own and chosen.isdisjoint(own)})

    def _variables(self, schedule: Schedule, size: int, is_linked: bool) -> tuple[Schedule, Part]:
        """Free plain variables: those that constraints link to a random one, or else any."""
        anatomy, random = self._anatomy, self._random
        names = list(anatomy.model.variables)
        found: dict[str, None] = {}
        if len(anatomy.summands) <= _SMALL_STATEMENT:  # nothing can gain while the cost's own are fixed
            found = {
                name: None
                for reads in anatomy.reads[: len(anatomy.summands)]
                for name in sorted(reads.variables)
            }
            found = found if len(found) <= _SMALL_STATEMENT else {}
        size += len(found)
        queue = [random.choice(names)] if is_linked else random.sample(names, min(size, len(names)))
        while queue and len(found) < size:
            name = queue.pop(random.randrange(len(queue)))
            if name not in found:
                found[name] = None
                queue += self._linked_variables(name) if is_linked else ()
        return schedule, Part(variables=list(found))

    def _linked_variables(self, name: str) -> Iterator[str]:
        for position in self._anatomy.statements_of.get(name, ()):
            others = sorted(self._anatomy.reads[position].variables)
            yield from self._random.sample(others, min(len(others), _SMALL_STATEMENT))


def _companions(anatomy: Anatomy) -> dict[int, list[int]]:
    """Group the activities that exact lags or equal presences tie, unless the group is too large to free."""
    ties = [(lag.before, lag.after) for lag in anatomy.lags if lag.exact]
    first_with: dict[object, int] = {}
    for interval in anatomy.model.intervals:
        if isinstance(shared := anatomy.survey.shared_presence(interval.presence), str):
            ties.append((first_with.setdefault(shared, interval.number), interval.number))
    groups: dict[int, list[int]] = {}
    for a, b in ties:
        one, two = (groups.setdefault(anatomy.roots[x], [anatomy.roots[x]]) for x in (a, b))
        if one is not two and len(one) + len(two) <= _WIDEST_SCOPE // 4:
            one += two
            groups |= dict.fromkeys(two, one)
    return groups


def _links(anatomy: Anatomy) -> dict[int, list[int]]:
    """Return for each activity those that share a lag, a span or a small constraint with it."""
    sets = [(lag.before, lag.after) for lag in anatomy.lags]
    sets += [(rule.main, x) for x, rules in anatomy.groupings_of.items() for rule in rules]
    for reads in anatomy.reads[len(anatomy.summands) :]:
        if len(reads.intervals) <= _SMALL_STATEMENT:
            sets += pairwise(sorted(reads.intervals))
    links: dict[int, dict[int, None]] = defaultdict(dict)
    for a, b in sets:
        first, second = anatomy.roots[a], anatomy.roots[b]
        if first != second:
            links[first][second] = links[second][first] = None
    return {root: list(others) for root, others in links.items()}
