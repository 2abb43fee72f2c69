"""Errors in what the user gave."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A model, data file, config or option is wrong. The message names the cause."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """Return the error for an unknown name, with the nearest known one."""
    choices = sorted(known)
    nearest = get_close_matches(name, choices, n=1)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Known: {', '.join(choices)}."
    return InputError(f"unknown {kind} {name!r}. {hint}")


@contextmanager
def inside(place: object) -> Iterator[None]:
    """Put the file or table in front of the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
