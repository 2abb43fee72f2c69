"""The link between a model's whole numbers and real dates.

Time 0 is the origin, and each step lasts one unit of elapsed time. So with a time zone, the day on which the
clocks change has 23 or 25 hours, as it has on the shop floor.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

Rounding = Literal["down", "up"]

_MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True, slots=True)
class Timescale:
    """The fields are plain values, so that a model and a result can store them. Make one with `of`."""

    origin: str
    """In ISO 8601, with its offset from UTC if it has one."""
    unit_microseconds: int
    zone: str | None = None
    """The name of the origin's time zone, such as Europe/Paris."""

    @classmethod
    def of(cls, origin: datetime, unit: timedelta) -> "Timescale":
        """Return the timescale whose time 0 is `origin`, and whose steps last `unit`."""
        return cls(origin.isoformat(), unit // _MICROSECOND, getattr(origin.tzinfo, "key", None))

    @property
    def unit(self) -> timedelta:
        """How long one step lasts."""
        return self.unit_microseconds * _MICROSECOND

    def moment(self, time: int) -> datetime:
        """Return the date of a time, in the origin's zone."""
        origin = datetime.fromisoformat(self.origin)
        moment = origin + self.duration(time)  # the origin has a fixed offset, so this adds elapsed time
        return moment.astimezone(ZoneInfo(self.zone)) if self.zone else moment

    def time(self, moment: datetime, rounding: Rounding) -> int:
        """Return the time of a date, which has a zone exactly if the origin has one."""
        if moment.tzinfo:
            moment = moment.astimezone(UTC)
        return self.steps(moment - datetime.fromisoformat(self.origin), rounding)

    def duration(self, steps: int) -> timedelta:
        """Return how long some steps last."""
        return steps * self.unit

    def steps(self, duration: timedelta, rounding: Rounding) -> int:
        """Return the number of steps in a duration."""
        return duration // self.unit if rounding == "down" else -(-duration // self.unit)

    def text(self, time: int) -> str:
        """Return a time as people read it, such as `2027-01-04 08:00`."""
        moment = self.moment(time).replace(tzinfo=None)
        has_seconds = moment.second or moment.microsecond
        return moment.isoformat(" ", "auto" if has_seconds else "minutes")
