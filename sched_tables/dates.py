"""Dates, times and durations in text.

Only a text with a year, a month and a day is a date, so `May`, `3-4` and `A-17` stay text.
"""

import re
from datetime import date, datetime, timedelta
from typing import NamedTuple


class Readings(NamedTuple):
    """What a text means in each order, or None where that gives no date. `03/04/2027` has both."""

    day_first: date | None
    month_first: date | None


_CLOCK = (
    r"(?:(?:T|,? +|,? at )(?P<clock>\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?| ?[AP]M)"
    r"(?: ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?))?))?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th|\.)?"


def _form(day: str) -> re.Pattern[str]:
    return re.compile(f"{_WEEKDAY}(?:{day}){_CLOCK}", re.IGNORECASE | re.ASCII)


_YEAR_FIRST = _form(r"(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?")
_DOTTED = _form(r"(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})|(\d\d)\.(\d\d)\.(\d\d)")
_EITHER_WAY = _form(r"(\d{1,2})[-/](\d{1,2})[-/](\d{4})|(\d{1,2})/(\d{1,2})/(\d\d)")
_NAMED_MONTH = _form(rf"({_DAY}[- ]{_MONTH},?[- ](?:\d{{4}}|\d\d)|{_MONTH} {_DAY},? \d{{4}})")
_DURATION = re.compile(r"(-?)(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)


def read_date(text: str) -> Readings | None:
    """Return None for a text without the shape of a date. `2027-02-30` has that shape, but no reading."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = _numbers(match)
        found = _moment(year, month, day, match["clock"])
    elif match := _DOTTED.fullmatch(text):  # wherever dots are used, the day comes first
        day, month, year = _numbers(match)
        found = _moment(year, month, day, match["clock"])
    elif match := _EITHER_WAY.fullmatch(text):
        one, two, year = _numbers(match)
        return Readings(_moment(year, two, one, match["clock"]), _moment(year, one, two, match["clock"]))
    elif match := _NAMED_MONTH.fullmatch(text):
        named = _parsed(match[1], datetime.min)
        found = named and _moment(named.year, named.month, named.day, match["clock"])
    else:
        return None
    return Readings(found, found)


def read_duration(text: str) -> timedelta | None:
    """Read `1:30` as a spreadsheet does: as hours and minutes."""
    if not (match := _DURATION.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part) for part in match.groups("0")[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -length if match[1] else length


def _numbers(match: re.Match[str]) -> list[int]:
    return [int(part) for part in match.groups()[:-1] if part]


def _moment(year: int, month: int, day: int, clock: str | None) -> date | None:
    try:
        midnight = datetime(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None
    if clock is None:
        return midnight.date()
    if clock in ("24:00", "24:00:00"):
        return midnight + timedelta(days=1)
    try:
        return datetime.fromisoformat(f"{midnight.date()} {clock}")
    except ValueError:
        return _parsed(clock, midnight)


def _parsed(text: str, default: datetime) -> datetime | None:
    from dateutil import parser

    try:
        return parser.parse(text, default=default, dayfirst=True)
    except (ValueError, OverflowError):
        return None
