"""Solutions as XCSP3 `<instantiation>` elements."""

import re

from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.names import expand

_REPEAT = re.compile(r"([+-]?\d+|\*)x(\d{1,9})")


def read_solution(text: str, instance: Instance) -> dict[str, int]:
    """Return a value for every variable of the instance. Raises `FormatError`.

    Solvers leave out or star the variables that do not matter. Those get their least value, and the
    checker then judges the whole assignment.
    """
    names = [name for token in _content(text, "list") for name in expand(token, instance.arrays)]
    tokens = _repeated(_content(text, "values"), most=len(names))
    if len(tokens) != len(names):
        names = [name for name in names if name in instance.variables]  # some solvers skip the holes
    if len(tokens) != len(names):
        raise FormatError(f"the solution has {len(names)} variables but {len(tokens)} values")
    values = {name: domain.lo for name, domain in instance.variables.items()}
    for name, token in zip(names, tokens, strict=True):
        if token != "*" and name in values:
            values[name] = _value(name, token, instance)
    return values


def solution_text(values: Values) -> str:
    """Return the instantiation on one line. Symbols stay numbers, which `read_solution` accepts."""
    names, numbers = " ".join(values), " ".join(map(str, values.values()))
    return f"<instantiation> <list> {names} </list> <values> {numbers} </values> </instantiation>"


def _content(text: str, tag: str) -> list[str]:
    _, opened, rest = text.partition(f"<{tag}>")
    content, closed, _ = rest.partition(f"</{tag}>")
    if not (opened and closed):
        raise FormatError(f"the solution has no <{tag}> element")
    return content.split()


def _repeated(tokens: list[str], most: int) -> list[str]:
    result: list[str] = []
    for token in tokens:
        if "x" in token and (match := _REPEAT.fullmatch(token)):
            if len(result) + int(match[2]) > most:
                raise FormatError(f"the solution has more values than its {most} variables")
            result += [match[1]] * int(match[2])
        else:
            result.append(token)
    return result


def _value(name: str, token: str, instance: Instance) -> int:
    if name in instance.symbolic and token in instance.symbols:
        return instance.symbols.index(token)
    try:
        return int(token)
    except ValueError:
        raise FormatError(f"{token[:40]!r} is not a value for {name}") from None
