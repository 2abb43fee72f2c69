"""An XCSP3 instance under construction: its variables, and its constraints in their blocks."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from sched_core.lowering.xml import Block, Global, spaced
from sched_core.terms import Op, Term, Var

T = TypeVar("T")

_NOT_IN_AN_ID = re.compile(r"[^A-Za-z0-9]+")


class Declarations:
    def __init__(self, taken_names: Iterable[str]) -> None:
        self.variables: dict[str, Var] = {}
        self.current = Block()
        self._uses = dict.fromkeys(taken_names, 1)
        self._posted: dict[Op | Global, None] = {}
        self._memo: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` built for this key, so that all users of an encoding share it."""
        if key not in self._memo:
            self._memo[key] = make()
        made: T = self._memo[key]
        return made

    def made(self, key: Hashable) -> Any:
        """Return what `once` holds for this key, or None."""
        return self._memo.get(key)

    @contextmanager
    def block(self, tag: str | None) -> Iterator[None]:
        """Gather what is required meanwhile in a block of this class."""
        outer = self.current
        if tag:
            outer.items.append(inner := Block(tag))
            self.current = inner
        yield
        self.current = outer

    def new_var(self, hint: str, lo: int, hi: int, values: Sequence[int] | None = None) -> Var:
        """Declare a variable, with a valid and unused id that stays close to the hint."""
        if not hint.isascii():
            hint = unicodedata.normalize("NFKD", hint).encode("ascii", "ignore").decode()
        stem = _NOT_IN_AN_ID.sub("_", hint).strip("_")
        name = stem = stem if stem[:1].isalpha() else f"v{stem}"
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem}_{self._uses[stem]}"
        self._uses[name] = 1
        self.variables[name] = Var(name, lo, hi, values)
        return self.variables[name]

    def one_of(self, hint: str, values: Iterable[int]) -> Term:
        """Return a new variable with these values, or the value when there is just one."""
        domain = sorted(dict.fromkeys(values))
        lo, hi = domain[0], domain[-1]
        return lo if lo == hi else self.new_var(hint, lo, hi, domain if hi - lo >= len(domain) else None)

    def between(self, hint: str, lo: int, hi: int) -> Term:
        """Return a new variable with this range, or the value when there is just one."""
        return lo if lo == hi else self.new_var(hint, lo, hi)

    def emit(self, tag: str, **children: str | Iterable[Term]) -> None:
        self.add(Global(tag, tuple((name, spaced(content)) for name, content in children.items())))

    def add(self, constraint: Op | Global) -> None:
        """Post a constraint as it is, unless it is already there."""
        if constraint not in self._posted:
            self._posted[constraint] = None
            self.current.items.append(constraint)
