"""The intervals of a small model: which of the whole model's they stand for, and where they may lie."""

from dataclasses import replace

from sched_model.constructs.grouping import Span
from sched_model.constructs.intervals import Interval, Tie
from sched_model.constructs.timing import TimeLag
from sched_model.names import Side, field_name
from sched_model.window import INTERVAL_MAX, Window
from schedport_solvers.cpsat.neighbourhoods.anatomy import Anatomy, Line
from schedport_solvers.cpsat.neighbourhoods.part import Part, Role
from schedport_solvers.cpsat.neighbourhoods.schedule import Schedule
from schedport_xcsp.terms import Op, Term

SHIFT = "h.shift"
"""The small model's variable for how far the shifted intervals move. It is 0 or less."""

_NOWHERE = (1, 0)


class Placing:
    """`moving` has the free and the held intervals. Any other joins the small model when it is asked for.

    A held activity with one present member needs no alternative: that member stands for the root too.
    """

    def __init__(self, anatomy: Anatomy, schedule: Schedule, part: Part) -> None:
        self.anatomy, self.schedule, self.part = anatomy, schedule, part
        self.roles: dict[int, Role] = {}
        """For the intervals that are not fixed."""
        self.moving: list[int] = []
        self.numbers: dict[int, int] = {}
        """From an interval of the whole model to that of the small one."""
        self.collapsed: set[int] = set()
        """The roots that a member stands for."""
        self.lags: list[TimeLag] = []
        self.most_shift = part.most_shift
        self._originals: list[int] = []
        self._windows: list[Window | None] = []
        roles = self._roles_of_activities()
        for root, role in roles.items():
            if role is Role.SHIFTED:
                self._shift(root)
            else:
                self._set_moving(root, role)

    def _roles_of_activities(self) -> dict[int, Role]:
        """A span has to follow its members, or it would hold them where they are."""
        anatomy, part = self.anatomy, self.part
        roles = dict.fromkeys(part.shifted, Role.SHIFTED) | dict.fromkeys(part.held, Role.HELD)
        roles |= dict.fromkeys(part.free, Role.FREE)
        pending = list(roles) if anatomy.groupings_of else []
        while pending:
            root = pending.pop()
            rules = [rule for x in anatomy.activities[root] for rule in anatomy.groupings_of.get(x, ())]
            for main in (anatomy.roots[rule.main] for rule in rules if isinstance(rule, Span)):
                if main not in roles:
                    roles[main] = Role.FREE if roles[root] is Role.FREE else Role.HELD
                    pending.append(main)
        return roles

    def _shift(self, root: int) -> None:
        schedule = self.schedule
        for x in self.anatomy.activities[root]:
            if schedule.present[x]:
                self.roles[x] = Role.SHIFTED
                window = self.anatomy.windows[x] or Window()
                slack = min(schedule.starts[x] - window.start[0], schedule.ends[x] - window.end[0])
                self.most_shift = max(min(self.most_shift, slack), 0)

    def _set_moving(self, root: int, role: Role) -> None:
        anatomy, schedule = self.anatomy, self.schedule
        first, last = self.part.stretch
        if schedule.present[root]:
            first, last = min(first, schedule.starts[root]), max(last, schedule.ends[root])
        allowed = anatomy.windows[root]
        allowed = allowed and allowed.within(Window(start=(max(first, 0), INTERVAL_MAX), end=(0, last)))
        windows = {}
        for x in anatomy.activities[root]:
            if schedule.present[x] or (role is Role.FREE and x not in self.part.barred):
                own = anatomy.windows[x]
                window = allowed if x == root else allowed and own and own.within(allowed)
                if window or schedule.present[x]:
                    windows[x] = window
        self.moving += windows
        self.roles |= dict.fromkeys(windows, role)
        if role is Role.HELD and len(windows) == 2 and self._can_collapse(*windows):
            self.collapsed.add(root)
            del windows[root]
            self.numbers[root] = len(self._originals)
        for x, window in windows.items():
            self._add(x, window)

    def _can_collapse(self, root: int, member: int) -> bool:
        anatomy = self.anatomy
        declared = anatomy.model.intervals[root]
        if declared.intensity or declared.strides or anatomy.reads_sizes or root in anatomy.groupings_of:
            return False
        lines = [each for each in anatomy.resources_of.get(root, ()) if isinstance(each, Line)]
        return not any(line in anatomy.resources_of.get(member, ()) for line in lines)

    def _add(self, x: int, window: Window | None) -> None:
        self.numbers[x] = len(self._originals)
        self._originals.append(x)
        self._windows.append(window)

    def role(self, x: int) -> Role:
        """Return what an interval may do."""
        return self.roles.get(x, Role.FIXED)

    def is_possible(self, x: int) -> bool:
        """Say whether the interval can be present."""
        return self.schedule.present[x] or x in self.roles

    def number(self, x: int) -> int:
        """Return the interval's number in the small model, which it joins if it is not there yet."""
        if x not in self.numbers:
            start, end = self.schedule.starts[x], self.schedule.ends[x]
            lead = self.most_shift if x in self.roles else 0
            window = Window((start - lead, start), (end - start, end - start), (end - lead, end))
            self._add(x, window if self.schedule.present[x] else None)
        return self.numbers[x]

    def extent(self, x: int) -> tuple[int, int]:
        """Return the earliest start and the latest end that an interval can have."""
        role = self.roles.get(x)
        if (role is Role.FREE or role is Role.HELD) and (window := self._windows[self.numbers[x]]):
            return window.start[0], window.end[1]
        if not self.schedule.present[x]:
            return INTERVAL_MAX, 0
        return self.schedule.starts[x] - (self.most_shift if role else 0), self.schedule.ends[x]

    def time(self, x: int, side: Side) -> Term:
        """Return the start or the end of an interval that is fixed or shifted."""
        time = self.schedule.time(x, side)
        return Op("add", (SHIFT, time)) if x in self.roles else time

    def post(self, lag: TimeLag) -> None:
        """Post a lag with a constant delay. Where one end is fixed, it only narrows the other's window."""
        before, after, delay = lag.before, lag.after, lag.delay
        assert isinstance(delay, int)
        first, second = self.roles.get(before), self.roles.get(after)
        if first is second and (first is None or first is Role.SHIFTED):
            return
        if not (self.is_possible(before) and self.is_possible(after)):
            return
        if first is None:
            time = self.schedule.time(before, lag.before_side) + delay
            self._narrow(after, lag.after_side, time, time if lag.exact else INTERVAL_MAX)
        elif second is None:
            time = self.schedule.time(after, lag.after_side) - delay
            self._narrow(before, lag.before_side, time if lag.exact else 0, time)
        else:
            numbers = self.number(before), self.number(after)
            self.lags.append(TimeLag(*numbers, lag.before_side, lag.after_side, delay, lag.exact))

    def _narrow(self, x: int, side: Side, earliest: int, latest: int) -> None:
        number = self.number(x)
        if window := self._windows[number]:
            lo, hi = window.start if side == "start" else window.end
            if earliest > lo or latest < hi:
                limits = max(lo, earliest), min(hi, latest)
                narrower = window._replace(start=limits) if side == "start" else window._replace(end=limits)
                self._windows[number] = narrower.narrowed()

    def intervals(self) -> tuple[Interval, ...]:
        """Return the intervals of the small model, once nothing more will be asked for."""
        return tuple([self._interval(number, x) for number, x in enumerate(self._originals)])

    def _interval(self, number: int, x: int) -> Interval:
        declared, window, role = self.anatomy.model.intervals[x], self._windows[number], self.role(x)
        optional = declared.optional if role is Role.FREE else not self.schedule.present[x]
        if window is None:
            return Interval(number, declared.name, size=_NOWHERE, optional=optional)
        start, length, end = window
        if role is Role.FREE or role is Role.HELD:
            return replace(declared, number=number, start=start, end=end, length=length, optional=optional)
        if declared.intensity and self.anatomy.reads_sizes:
            size = self.schedule.others.get(field_name(x, "size"), declared.size[0])
            return Interval(
                number, declared.name, start, end, (size, size), length, False, declared.intensity
            )
        ties = (Tie("start", self.time(x, "start")),) if role is Role.SHIFTED else ()
        return Interval(number, declared.name, start, end, length, length, ties=ties)
