"""Integer expressions in XCSP3's functional syntax, such as `le(add(x,3),y)`.

A term is an integer, a variable's name, or an `Op`.

- Truth values are 0 and 1. Where one is expected, any other integer counts as true.
- `div` rounds towards zero, and `mod` has the sign of the dividend.
- `pow(0,0)` is 1. With a negative exponent, `pow(a,b)` is `div(1,pow(a,neg(b)))`.
- Every operand is evaluated. A zero divisor violates the whole constraint, even in a branch of `if`, `or` or
  `imp` that does not decide the result. In the objective, it makes the solution invalid.
- Of many operands, `eq` and `iff` say that all agree, `ne` that no two do, and `xor` that an odd number hold.
- `set` is the second operand of `in` and `notin`, and stands nowhere else.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.limits import MAX_DEPTH, MAX_DIGITS


class Op(NamedTuple):
    name: str
    args: tuple["Term", ...]


Term: TypeAlias = int | str | Op

_ANY = 2**62

ARITIES: dict[str, tuple[int, int]] = {
    **dict.fromkeys(["neg", "abs", "sqr", "not"], (1, 1)),
    **dict.fromkeys(
        ["sub", "div", "mod", "pow", "dist", "lt", "le", "ge", "gt", "imp", "in", "notin"], (2, 2)
    ),
    **dict.fromkeys(["add", "mul", "min", "max", "and", "or", "xor"], (1, _ANY)),
    **dict.fromkeys(["eq", "ne", "iff"], (2, _ANY)),
    "if": (3, 3),
    "set": (0, _ANY),
}

_TOKEN = re.compile(r"[(),]|[^\s(),]+")


def op(name: str, *args: Term) -> Op:
    return Op(name, args)


def parse_integer(token: str) -> int:
    digits = token[1:] if token.startswith(("+", "-")) else token
    if not (digits.isdigit() and digits.isascii()):
        if digits == "infinity":
            raise Unsupported("an infinite bound is not in XCSP3-core")
        raise FormatError(f"expected an integer, found {token[:40]!r}")
    if len(digits) > MAX_DIGITS:
        raise Unsupported(f"an integer has {len(digits)} digits, and the limit is {MAX_DIGITS}")
    return int(token)


def parse_atom(token: str) -> int | str:
    """Return the integer that the token spells, or else the token as a name."""
    return parse_integer(token) if token[0] in "+-0123456789" else token


def parse_term(text: str) -> Term:
    """Parse the functional syntax. Raises `FormatError`, or `Unsupported` for an unknown operator."""
    names: list[str] = []
    operands: list[list[Term]] = [[]]
    previous = ","
    for token in _TOKEN.findall(text):
        after_operand = previous not in ("(", ",")
        if token == "(" and after_operand and isinstance(operands[-1][-1], str):
            if len(names) == MAX_DEPTH:
                raise FormatError(f"an expression is nested more than {MAX_DEPTH} deep")
            names.append(str(operands[-1].pop()))
            operands.append([])
        elif token == ")" and names and previous != ",":
            node = _checked_op(names.pop(), operands.pop())
            operands[-1].append(node)
        elif token not in ("(", ",", ")") and not after_operand:
            operands[-1].append(parse_atom(token))
        elif not (token == "," and after_operand and names):
            raise FormatError(f"unexpected {token[:40]!r} in the expression {text.strip()[:80]!r}")
        previous = token
    if names or not operands[0]:
        raise FormatError(f"the expression {text.strip()[:80]!r} is incomplete")
    if "set" in text or "in" in text:
        _check_sets(operands[0][0])
    return operands[0][0]


def _check_sets(term: Term, expected: bool = False) -> None:
    if (isinstance(term, Op) and term.name == "set") != expected:
        raise FormatError("the second operand of 'in' and 'notin', and no other, must be a set(...)")
    if isinstance(term, Op):
        for position, arg in enumerate(term.args):
            _check_sets(arg, position == 1 and term.name in ("in", "notin"))


def _checked_op(name: str, args: list[Term]) -> Op:
    if name not in ARITIES:
        raise Unsupported(f"the operator {name[:40]!r} is not in XCSP3-core")
    fewest, most = ARITIES[name]
    if not fewest <= len(args) <= most:
        raise FormatError(f"the operator {name!r} cannot take {len(args)} operands")
    return Op(name, tuple(args))


def term_text(term: Term) -> str:
    if isinstance(term, Op):
        return f"{term.name}({','.join(map(term_text, term.args))})"
    return str(term)


def names_in(term: Term) -> Iterator[str]:
    """Yield each variable of the term, once for each time that it occurs."""
    if isinstance(term, str):
        yield term
    elif isinstance(term, Op):
        for arg in term.args:
            yield from names_in(arg)


def substitute(term: Term, replace: Callable[[str], Term]) -> Term:
    """Return the term with each name replaced by what `replace` gives for it."""
    if isinstance(term, str):
        return replace(term)
    if isinstance(term, Op):
        return Op(term.name, tuple([substitute(arg, replace) for arg in term.args]))
    return term
