"""The link between a model's whole numbers and real dates.

Time 0 is the origin, and each step lasts one unit of elapsed time. So with a time zone, the day on which the
clocks change has 23 or 25 hours, as it has on the shop floor.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from sched_model.real_time import zone_name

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
        return cls(origin.isoformat(), unit // _MICROSECOND, zone_name(origin.tzinfo))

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
        """Return the time of a date. Raises `ValueError` as `elapsed` does."""
        return self.steps(self.elapsed(moment), rounding)

    def elapsed(self, moment: datetime) -> timedelta:
        """Return how long after the origin a date is. One without a zone is read on the origin's clock.

        Raises `ValueError` for a date that has a zone when the origin has none.
        """
        origin = datetime.fromisoformat(self.origin)
        if origin.tzinfo is None:
            if moment.tzinfo:
                raise ValueError(f"{moment} has a time zone, but the origin {origin} has none")
            return moment - origin
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=ZoneInfo(self.zone) if self.zone else origin.tzinfo)
        return moment.astimezone(UTC) - origin

    def duration(self, steps: int) -> timedelta:
        """Return how long some steps last."""
        return steps * self.unit

    def steps(self, duration: timedelta, rounding: Rounding) -> int:
        """Return the number of steps in a duration."""
        return duration // self.unit if rounding == "down" else -(-duration // self.unit)

    def text(self, time: int) -> str:
        """Return a time as people read it, such as `2027-01-04 08:00`.

        In the hour that the clocks show twice, it also has its offset from UTC.
        """
        try:
            moment = self.moment(time)
        except OverflowError:  # past the year 9999
            return f"step {time}"
        if moment.replace(fold=0).utcoffset() == moment.replace(fold=1).utcoffset():
            moment = moment.replace(tzinfo=None)
        has_seconds = moment.second or moment.microsecond
        return moment.isoformat(" ", "auto" if has_seconds else "minutes")


def duration_text(duration: timedelta) -> str:
    """Return a duration such as `26 h 30 min`. It has no days, which could be taken for working days."""
    hours, rest = divmod(abs(duration), timedelta(hours=1))
    minutes, rest = divmod(rest, timedelta(minutes=1))
    seconds = f"{rest.total_seconds():f}".rstrip("0").rstrip(".")
    amounts = {"h": str(hours), "min": str(minutes), "s": seconds}
    text = " ".join(f"{amount} {unit}" for unit, amount in amounts.items() if amount != "0")
    return ("-" if duration < timedelta() else "") + (text or "0 min")
