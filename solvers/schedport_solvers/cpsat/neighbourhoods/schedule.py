"""A solution of the model, as lists that a step can read and copy quickly."""

from dataclasses import dataclass, field

from sched_model.constructs.sequences import Sequence
from sched_model.model import Model
from sched_model.names import field_name, order_name
from schedport_xcsp.instance import Values


@dataclass
class Schedule:
    """The lists are by interval. `others` has the variables, the own sizes and the ties, by name.

    Change only a fresh `copy`: the orders of the sequences are remembered once they have been asked for.
    """

    present: list[bool]
    starts: list[int]
    ends: list[int]
    others: dict[str, int]
    costs: list[int] = field(default_factory=list)
    """What each summand adds to the cost."""
    _orders: dict[int, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, model: Model, values: Values) -> "Schedule":
        """Return a solution as a schedule, whose costs are still to be filled in."""
        present = [
            not x.optional or bool(values.get(field_name(x.number, "present"))) for x in model.intervals
        ]
        starts = [values.get(field_name(x.number, "start"), 0) for x in model.intervals]
        ends = [values.get(field_name(x.number, "end"), 0) for x in model.intervals]
        for x in model.intervals:
            if x.is_period:  # a solution need not give its times
                starts[x.number], ends[x.number] = x.start[0], x.start[0] + x.size[0]
        others = {name: value for name, value in values.items() if ".tie" in name}
        others |= {name: values[name] for name in model.variables}
        sizes = [field_name(x.number, "size") for x in model.intervals if x.has_own_size]
        return cls(present, starts, ends, others | {name: values.get(name, 0) for name in sizes})

    def values(self, model: Model) -> dict[str, int]:
        """Return the solution on the model's names."""
        found = dict(self.others)
        for interval, is_present, start, end in zip(
            model.intervals, self.present, self.starts, self.ends, strict=True
        ):
            if interval.optional:
                found[field_name(interval.number, "present")] = int(is_present)
            found[field_name(interval.number, "start")] = start
            found[field_name(interval.number, "end")] = end
        return found

    def copy(self) -> "Schedule":
        """Return a schedule that can be changed."""
        return Schedule(self.present[:], self.starts[:], self.ends[:], dict(self.others), self.costs[:])

    def time(self, x: int, side: str) -> int:
        """Return the start or the end of an interval."""
        return self.starts[x] if side == "start" else self.ends[x]

    def order(self, sequence: Sequence) -> list[int]:
        """Return the positions of the present members, first to last."""
        if sequence.number not in self._orders:
            keys = [
                (self.starts[x], self.ends[x], self.others.get(order_name(sequence.number, "tie", i), 0), i)
                for i, x in enumerate(sequence.intervals)
                if self.present[x]
            ]
            self._orders[sequence.number] = [key[-1] for key in sorted(keys)]
        return self._orders[sequence.number]
