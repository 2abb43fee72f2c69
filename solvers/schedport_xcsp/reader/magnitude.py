"""How large a term can get, so that checking a solution never builds a number that fills the memory."""

from collections.abc import Mapping
from math import inf, log2

from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.limits import MAX_POWER_BITS
from schedport_xcsp.terms import Term, term_text


def bits(term: Term, variables: Mapping[str, Domain]) -> float:
    """Return an upper bound on log2 of the term's absolute value. Raises `Unsupported` for a huge power."""
    if isinstance(term, int):
        return log2(max(abs(term), 1))
    if isinstance(term, str):
        return log2(max(-variables[term].lo, variables[term].hi, 1))
    sizes = [bits(arg, variables) for arg in term.args]
    match term.name:
        case "pow" | "sqr":
            exponent = 2 if term.name == "sqr" else 2 ** sizes[1] if sizes[1] < 64 else inf
            if sizes[0] and sizes[0] * exponent > MAX_POWER_BITS:
                raise Unsupported(f"{term_text(term)[:60]} can have more than {MAX_POWER_BITS:,} bits")
            return sizes[0] and sizes[0] * exponent
        case "mul":
            return sum(sizes)
        case "add" | "sub" | "dist":
            return max(sizes) + log2(len(sizes))
        case "neg" | "abs" | "min" | "max" | "if":
            return max(sizes)
        case "div":
            return sizes[0]
        case "mod":
            return min(sizes)
    return 0
