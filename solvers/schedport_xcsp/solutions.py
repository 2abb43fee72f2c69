"""Solutions as XCSP3 `<instantiation>` elements."""

import re
from math import prod

from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.limits import MAX_DIGITS
from schedport_xcsp.names import expand

AUXILIARY = re.compile(r"aux_[0-9]+")
"""The names that a rewrite gives to its own variables. A solution may hold them, and they are dropped."""

_REPEAT = re.compile(r"([+-]?[0-9]+|\*)x([0-9]{1,9})")
_INTEGER = re.compile(rf"[+-]?[0-9]{{1,{MAX_DIGITS}}}")


def read_solution(text: str, instance: Instance) -> dict[str, int]:
    """Return a value for every variable of the instance. Raises `FormatError`.

    Solvers leave out or star the variables that do not matter. Those get their least value, and the
    checker then judges the whole assignment.
    """
    return completed(stated_values(text, instance), instance)


def completed(values: Values, instance: Instance) -> dict[str, int]:
    """Return the values in the instance's order, with the least value for each variable that has none."""
    return {name: values.get(name, domain.lo) for name, domain in instance.variables.items()}


def stated_values(text: str, instance: Instance) -> dict[str, int]:
    """Return only the values that the instantiation states. Raises `FormatError`."""
    text = without_comments(text)
    listed = _content(text, "list")
    names = _names(listed, instance)
    words = _repeated(_content(text, "values"), most=len(names))
    if len(words) != len(names):  # some solvers skip the holes of arrays
        names = [name for name in names if name in instance.variables or AUXILIARY.fullmatch(name)]
    if len(words) != len(names):
        raise FormatError(f"the solution has {len(names)} variables but {len(words)} values")
    values: dict[str, int] = {}
    holes = {name for name in listed if name not in instance.variables and "[" in name}
    for name, word in zip(names, words, strict=True):
        if word != "*" and name in holes:  # but a compact form, such as x[], may pass over one
            raise unknown_variable(name, instance)
        if word != "*" and name in instance.variables:
            value = parse_value(name, word, instance)
            if values.setdefault(name, value) != value:
                raise FormatError(f"the solution gives {name} two values")
    return values


def listed_values(text: str) -> dict[str, int]:
    """Return the values of an instantiation that spells out each name and number. Raises `FormatError`."""
    names, words = _content(text, "list"), _content(text, "values")
    if len(words) != len(names):
        raise FormatError(f"the solution has {len(names)} variables but {len(words)} values")
    try:
        values = dict(zip(names, map(int, words), strict=True))
    except ValueError:
        raise FormatError("a value of the solution is not an integer") from None
    if len(values) < len(names):
        raise FormatError("the solution lists a variable twice")
    return values


def solution_text(values: Values) -> str:
    """Return the instantiation on one line. Symbols stay numbers, which `read_solution` accepts."""
    names, numbers = " ".join(values), " ".join(map(str, values.values()))
    return f"<instantiation> <list> {names} </list> <values> {numbers} </values> </instantiation>"


def parse_value(name: str, word: str, instance: Instance) -> int:
    """Return the number that a word stands for as a value of the variable. Raises `FormatError`."""
    if _INTEGER.fullmatch(word):
        return int(word)
    if name in instance.symbolic and word in instance.symbols:
        return instance.symbols.index(word)
    raise FormatError(f"{word[:40]!r} is not a value for {name}")


def unknown_variable(name: str, instance: Instance) -> FormatError:
    from difflib import get_close_matches  # slow to load, and only an error needs it

    nearest = get_close_matches(name[:60], list(instance.variables)[:5000], n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return FormatError(f"the solution names {name[:60]!r}, which is not a variable of the instance.{hint}")


def without_comments(text: str) -> str:
    first, *rest = text.split("<!--")
    return first + "".join(piece.partition("-->")[2] for piece in rest)


def _content(text: str, tag: str) -> list[str]:
    opening = re.search(rf"<{tag}(?:\s[^<>]*|/)?>", text)
    if opening and opening[0].endswith("/>"):
        return []
    end = text.find(f"</{tag}", opening.end()) if opening else -1
    if not opening or end < 0:
        raise FormatError(f"the solution has no complete <{tag}> element")
    return text[opening.end() : end].split()


def _names(words: list[str], instance: Instance) -> list[str]:
    most = len(words) + 2 * sum(map(prod, instance.arrays.values()))
    names: list[str] = []
    for word in words:
        if word in instance.variables or AUXILIARY.fullmatch(word):
            names.append(word)
        elif word.partition("[")[0] in instance.arrays:
            names += expand(word, instance.arrays)
            if len(names) > most:
                raise FormatError("the solution lists its arrays again and again")
        else:
            raise unknown_variable(word, instance)
    return names


def _repeated(words: list[str], most: int) -> list[str]:
    result: list[str] = []
    for word in words:
        if "x" in word and (match := _REPEAT.fullmatch(word)):
            if len(result) + int(match[2]) > most:
                raise FormatError(f"the solution has more values than its {most} variables")
            result += [match[1]] * int(match[2])
        else:
            result.append(word)
    return result
