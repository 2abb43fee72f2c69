"""The declared variables, and the reading of text that refers to them."""

import re
from dataclasses import dataclass, field

from schedport_xcsp.constraints import Condition, Terms
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError
from schedport_xcsp.names import expand, is_compact
from schedport_xcsp.terms import Term, parse_atom, parse_term, substitute

_REPEAT = re.compile(r"([+-]?\d+)x(\d+)")
_CONDITION = re.compile(r"\((lt|le|ge|gt|eq|ne|in|notin),(.+)\)")


def parse_integer(token: str) -> int:
    try:
        return int(token)
    except ValueError:
        raise FormatError(f"expected an integer, found {token[:40]!r}") from None


def parse_domain(text: str) -> Domain:
    bounds = (token.partition("..") for token in text.split())
    return Domain.from_ranges((parse_integer(lo), parse_integer(hi or lo)) for lo, _, hi in bounds)


@dataclass
class Scope:
    variables: dict[str, Domain] = field(default_factory=dict)
    arrays: dict[str, tuple[int, ...]] = field(default_factory=dict)

    def resolve(self, name: str) -> Term:
        if name not in self.variables:
            raise FormatError(f"the variable {name[:60]!r} is not declared")
        return name

    def term(self, text: str) -> Term:
        return substitute(parse_term(text), self.resolve)

    def terms(self, text: str) -> Terms:
        """Read a list, with its compact forms expanded."""
        terms: list[Term] = []
        for token in text.split():
            if token in self.variables:
                terms.append(token)
            elif "(" in token:
                terms.append(self.term(token))
            elif is_compact(token):
                terms += [name for name in expand(token, self.arrays) if name in self.variables]
            elif match := _REPEAT.fullmatch(token):
                terms += [int(match[1])] * int(match[2])
            else:
                terms.append(substitute(parse_atom(token), self.resolve))
        return tuple(terms)

    def condition(self, text: str) -> Condition:
        match = _CONDITION.fullmatch("".join(text.split()))
        if not match:
            raise FormatError(f"{text.strip()[:60]!r} is not a condition")
        if match[1] in ("in", "notin"):
            return Condition(match[1], parse_domain(match[2].strip("{}").replace(",", " ")))
        return Condition(match[1], self.term(match[2]))
