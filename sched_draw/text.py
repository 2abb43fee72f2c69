"""Names and numbers as every kind of chart writes them."""

import re

# These are illegal in XML, or would steer a terminal or reorder the text around them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Return the text with each control character spelt as an escape."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def indices_of(name: str) -> str:
    """Return `3,1` for `op[3][1]` or `job3_op1`, to stand for a name that has no room, or else nothing."""
    if match := re.fullmatch(r"[^\[\]]+\[(.+)\]", name):
        return match[1].replace("][", ",")
    return ",".join(re.findall(r"\d+", name)) if re.fullmatch(r"([^\W\d]+ ?\d+ ?)+", name) else ""


def number(value: float) -> str:
    return str(int(value)) if value == int(value) else f"{value:.10g}"
