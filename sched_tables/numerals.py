"""Numbers in text, with a decimal point or a decimal comma."""

import re
from typing import NamedTuple


class Readings(NamedTuple):
    """What a text is worth under each convention, or None where it breaks that one. `1,234` has both."""

    with_point: int | float | None
    with_comma: int | float | None


def _pattern(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{group_mark} '\u2019][0-9]{{3}})+"
    return re.compile(rf"([-+]?)({whole})(?:[{decimal_mark}]([0-9]+))?([eE][-+]?[0-9]{{1,2}})? ?(%?)")


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")
# As a number, each of these would lose something: its zeros, its letter, or digits in a spreadsheet.
_CODE = re.compile(r"0[0-9]+|[0-9]+E[0-9]+|[0-9]{16,}")


def is_code(text: str) -> bool:
    """Whether the text looks like a number but is an id, such as `007`."""
    return bool(_CODE.fullmatch(text))


def read_number(text: str) -> Readings | None:
    """Return None for a text that is no number under either convention."""
    if is_code(text):
        return None
    text = text.replace("\u2212", "-")
    readings = Readings(_value(_WITH_POINT.fullmatch(text)), _value(_WITH_COMMA.fullmatch(text)))
    return None if readings == (None, None) else readings


def whole_if_possible(number: int | float) -> int | float:
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _value(match: re.Match[str] | None) -> int | float | None:
    if match is None or not (match[2] or match[3]):
        return None
    sign, whole, fraction, exponent, percent = match.groups("")
    digits = re.sub(r"\D", "", whole) or "0"
    power = int(exponent[1:] or 0) - (2 if percent else 0)
    if not (fraction or power):
        return int(sign + digits)
    return whole_if_possible(float(f"{sign}{digits}.{fraction or 0}e{power}"))
