"""The dates and durations of Python, NumPy and pandas, as Python's own two types.

NumPy and pandas are known by their looks, so that neither is loaded for a model that does not use it.
"""

import re
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

_NUMPY_TYPES = frozenset(["datetime64", "timedelta64"])
_UNIX_EPOCH = datetime(1970, 1, 1)


def is_real_time(value: object) -> bool:
    """Say whether this is a date, a date with a time of day, or a duration."""
    return isinstance(value, date | timedelta) or type(value).__name__ in _NUMPY_TYPES


def plain_time(value: Any) -> datetime | timedelta:
    """Return a real time to the nearest microsecond. A date stands for the midnight at which it begins.

    Raises `ValueError` for a missing value, and for a duration in months or years.
    """
    if value != value:
        raise ValueError("the date or duration is missing (NaT)")
    if type(value).__name__ in _NUMPY_TYPES:
        return _from_numpy(value)
    if hasattr(value, "to_pytimedelta"):
        return _from_numpy(value.to_timedelta64())
    if hasattr(value, "to_pydatetime"):
        moment: datetime = value.to_pydatetime(warn=False)
        return moment + timedelta(microseconds=value.nanosecond >= 500)
    return value if isinstance(value, datetime | timedelta) else datetime.combine(value, time())


def _from_numpy(value: Any) -> datetime | timedelta:
    kind = type(value).__name__
    unit = str(value.dtype).removeprefix(kind).strip("[]0123456789")
    if kind == "timedelta64" and unit in ("Y", "M", ""):
        raise ValueError(f"{value!r} has no fixed length; give it in weeks, days or a smaller unit")
    if unit in ("ns", "ps", "fs", "as"):
        microseconds = (int(value.astype(f"{kind}[ns]").astype("int64")) + 500) // 1000
    else:
        microseconds = int(value.astype(f"{kind}[us]").astype("int64"))
    duration = timedelta(microseconds=microseconds)
    return duration if kind == "timedelta64" else _UNIX_EPOCH + duration


def zone_name(zone: tzinfo | None) -> str | None:
    """Return the name of a zone of `zoneinfo`, `pytz` or `dateutil`, such as Europe/Paris, if it has one."""
    for attribute in "key", "zone", "_filename":
        if isinstance(name := getattr(zone, attribute, None), str):
            return re.sub(r".*zoneinfo/", "", name)
    return None
