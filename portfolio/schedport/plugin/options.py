"""Telling the options that only steer a solver's search from those that may leave solutions out.

Solvers have hundreds of options, and some drop constraints, add bounds or cut the search short, after which
the solver still prints OPTIMUM or UNSAT. So a plugin lists the harmless ones, and every other is doubted.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class HarmlessOptions:
    """The options under which a solver's proofs stay true. Names are separated by spaces."""

    switches: str = ""
    """Options of one word: `-name` or `-name=value`."""
    with_value: str = ""
    """Options that always have a value: `-name=value` or `-name value`."""
    with_value_that: Mapping[str, Callable[[str], object]] = field(default_factory=dict)
    """Like `with_value`, but harmless only when the function accepts the value."""

    def doubtful(self, options: Sequence[str]) -> list[str]:
        """Return the options that are not on the list, as the user wrote them."""
        doubted = []
        words = list(options)
        while words:
            option = words.pop(0)
            name, equals, value = option.partition("=")
            if name in self.switches.split():
                continue
            if not equals and name.startswith("-") and words and not _is_option(words[0]):
                value = words.pop(0)
                option = f"{name} {value}"
            if not self._accepts(name, value):
                doubted.append(option)
        return doubted

    def _accepts(self, name: str, value: str) -> bool:
        if name in self.with_value_that:
            return bool(self.with_value_that[name](value))
        return name in self.with_value.split()


def _is_option(word: str) -> bool:
    return word.startswith("-") and not word[1:].isdigit()
