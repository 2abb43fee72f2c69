"""Find the task or the resources that a cell names."""

import re
from collections import defaultdict
from collections.abc import Iterable

from sched_tables.cells import folded, suggestion
from schedport.errors import InputError

_BETWEEN_NAMES = re.compile(r"\s*[,;+&]\s*")


class Names:
    """A name is matched exactly if possible, and otherwise whatever its letter case and spacing."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self._kind, self._names = kind, dict.fromkeys(names)
        self._by_folded: dict[str, list[str]] = defaultdict(list)
        for name in self._names:
            self._by_folded[folded(name)].append(name)

    def find(self, text: str) -> str | None:
        """Raises `InputError` if the text fits several names."""
        # A CSV file guards a name such as `=A1` with an apostrophe.
        spellings = [text.strip()[1:], text] if text.strip().startswith("'") else [text, text.strip()]
        for spelling in spellings:
            if spelling in self._names:
                return spelling
        for spelling in spellings:
            found = self._by_folded.get(folded(spelling), [])
            if len(found) > 1:
                raise InputError(f"the {self._kind} {text!r} may be {found[0]!r} or {found[1]!r}")
            if found:
                return found[0]
        return None

    def find_all(self, text: str) -> list[str]:
        """Return the names in a list such as `saw, crew`. A name may hold a comma. Raises `InputError`."""
        names, rest = [], text
        while rest.strip():
            cuts = [(mark.start(), mark.end()) for mark in _BETWEEN_NAMES.finditer(rest)]
            cuts.append((len(rest), len(rest)))
            matches = ((self.find(rest[:end]), resume) for end, resume in reversed(cuts))
            name, resume = next((match for match in matches if match[0] is not None), (None, 0))
            if name is None:
                stranger = rest[: cuts[0][0]].strip()
                raise InputError(f"unknown {self._kind} {stranger!r}. {suggestion(stranger, self._names)}")
            names.append(name)
            rest = rest[resume:]
        return names
