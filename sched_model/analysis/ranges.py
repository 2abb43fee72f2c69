"""Bounds on the names of a model, and so on its terms."""

from collections.abc import Callable, Hashable, Mapping
from collections.abc import Sequence as Items

from sched_model.constructs.base import Definition
from sched_model.constructs.intervals import Interval
from sched_model.constructs.levels import LevelAt, Profile
from sched_model.constructs.sequences import Column, Neighbour, Sequence
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.names import HORIZON, Field, field_of
from sched_model.window import UNBOUNDED, Window
from schedport_xcsp.bounds import EITHER, Bounds, bounds, hull
from schedport_xcsp.domains import Domain
from schedport_xcsp.terms import Term


class Ranges:
    """The bounds of an interval's field are those that it has when the interval is present.

    `window_of` says what is known of each interval. The three collections may grow while this is in use.
    """

    def __init__(
        self,
        variables: Mapping[str, Domain],
        intervals: Items[Interval],
        definitions: Mapping[str, Definition],
        window_of: Callable[[int], Window | None],
    ) -> None:
        self._variables, self._intervals, self._definitions = variables, intervals, definitions
        self._window_of = window_of
        self._of_names: dict[str, Bounds] = {HORIZON: UNBOUNDED}
        self._of_shared: dict[Hashable, Bounds] = {}

    def of(self, term: Term) -> Bounds:
        """Return the least and the greatest value of a term."""
        return bounds(term, self._of_name)

    def of_field(self, interval: int, field: Field) -> Bounds:
        """Return the range of one value of an interval."""
        if field == "present":
            return EITHER
        if (window := self._window_of(interval)) is None:
            return 0, 0
        if field == "size":
            declared = self._intervals[interval]
            return window.length if declared.intensity is None else declared.size
        found: Bounds = getattr(window, field)
        return found

    def of_level(self, profile: Profile) -> Bounds:
        """Return the range of a cumulative function."""

        def extremes() -> Bounds:
            heights = [self.of(height) for height in profile.heights()]
            return sum(min(lo, 0) for lo, _ in heights), sum(max(hi, 0) for _, hi in heights)

        return self._shared(id(profile), extremes)

    def _shared(self, key: Hashable, work_out: Callable[[], Bounds]) -> Bounds:
        if key not in self._of_shared:
            self._of_shared[key] = work_out()
        return self._of_shared[key]

    def _of_name(self, name: str) -> Bounds:
        if name not in self._of_names:
            if name in self._definitions:
                self._of_names[name] = self._of_definition(self._definitions[name])
            elif field := field_of(name):
                self._of_names[name] = self.of_field(*field)
            else:
                self._of_names[name] = self._variables[name].lo, self._variables[name].hi
        return self._of_names[name]

    def _of_definition(self, definition: Definition) -> Bounds:
        match definition:
            case Holds():
                return EITHER
            case Alias(term):
                return self.of(term)
            case Index(_, size):
                return 0, size - 1
            case Lookup(_, entries):
                return self._shared(id(entries), lambda: hull([self.of(entry) for entry in entries]))
            case Neighbour(sequence, position, _, column, boundary, absent):
                found = hull([self._of_column(sequence, column), self.of(boundary)])
                return self._or_absent(found, [sequence.intervals[position]], absent)
            case LevelAt(profile, interval, _, absent):
                return self._or_absent(self.of_level(profile), [interval], absent)
            case FirstStart(intervals, absent) if intervals:
                starts = [self.of_field(x, "start") for x in intervals]
                return self._or_absent(hull(starts), intervals, absent)
            case FirstStart(_, absent):
                return self.of(absent)
        raise TypeError(f"{type(definition).__name__} has no bounds")

    def _or_absent(self, found: Bounds, intervals: Items[int], absent: Term) -> Bounds:
        may_be_absent = all(self._intervals[x].optional for x in intervals)
        return hull([found, self.of(absent)]) if may_be_absent else found

    def _of_column(self, sequence: Sequence, column: Column) -> Bounds:
        def extremes() -> Bounds:
            if column == "type":
                return min(sequence.types), max(sequence.types)
            return hull([self.of_field(x, column) for x in sequence.intervals])

        return self._shared((sequence.number, column), extremes)
