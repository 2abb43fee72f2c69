"""The declared variables, and the reading of text that refers to them."""

import re
from math import prod

from schedport_xcsp import limits
from schedport_xcsp.constraints import Condition, Terms
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.names import cell_names, index_ranges, is_compact
from schedport_xcsp.reader.magnitude import bits
from schedport_xcsp.reader.notation import parse_domain, tuples, words
from schedport_xcsp.reader.shapes import ExpressionReader
from schedport_xcsp.terms import Term, parse_atom, parse_integer

_REPEAT = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")
_CONDITION = re.compile(r"\(\s*(lt|le|ge|gt|eq|ne|in|notin)\s*,(.+)\)", re.DOTALL)
_SET = re.compile(r"\{(.*)\}|set\((.*)\)", re.DOTALL)


class _Atoms(dict[str, Term]):
    """What each word stands for: a variable, an integer or a symbol's number. Filled as words are met."""

    def __init__(self, variables: dict[str, Domain], symbols: dict[str, int]) -> None:
        self._variables, self._symbols = variables, symbols

    def __missing__(self, word: str) -> Term:
        atom = word if word in self._variables else self._symbols.get(word, parse_atom(word))
        if isinstance(atom, str) and word not in self._variables:
            raise FormatError(f"the variable {word[:60]!r} is not declared")
        self[word] = atom
        return atom


class Scope:
    def __init__(self) -> None:
        self.variables: dict[str, Domain] = {}
        self.arrays: dict[str, tuple[int, ...]] = {}
        self.symbols: dict[str, int] = {}
        self.symbolic: set[str] = set()
        self.atoms = _Atoms(self.variables, self.symbols)
        self._expressions = ExpressionReader(self.atoms)
        self._cells: dict[str, list[str]] = {}
        self._expansion = 0

    def spend(self, count: int) -> None:
        """Account for terms that the file implies without spelling them out."""
        self._expansion += count
        if self._expansion > limits.MAX_EXPANSION:
            raise Unsupported(f"the file expands to more than the limit of {limits.MAX_EXPANSION:,} terms")

    def term(self, text: str) -> Term:
        term = self._expressions.read(text)
        if "pow" in text or "sqr" in text:
            bits(term, self.variables)
        return term

    def words(self, text: str) -> list[str]:
        """Split a list, and expand its compact forms and repeats. Holes of arrays are left out."""
        result: list[str] = []
        for word in words(text):
            if word in self.variables:
                result.append(word)
            elif is_compact(word) and "(" not in word:
                result += self._declared_cells(word)
            elif "x" in word and (repeat := _REPEAT.fullmatch(word)):
                self.spend(count := parse_integer(repeat[2]))
                result += [repeat[1]] * count
            else:
                result.append(word)
        return result

    def _declared_cells(self, reference: str) -> list[str]:
        if reference in self._cells:
            self.spend(len(self._cells[reference]))
        else:
            array, ranges = index_ranges(reference, self.arrays)
            self.spend(prod(map(len, ranges)))
            self._cells[reference] = [name for name in cell_names(array, ranges) if name in self.variables]
        return self._cells[reference]

    def terms(self, text: str) -> Terms:
        return tuple([self.term(word) if "(" in word else self.atoms[word] for word in self.words(text)])

    def value(self, word: str) -> int:
        return self.symbols[word] if word in self.symbols else parse_integer(word)

    def values(self, text: str) -> tuple[int, ...]:
        """Read a list of constants, in which a range stands for all its values."""
        values: list[int] = []
        for word in self.words(text):
            if ".." in word:
                self.spend((domain := parse_domain(word)).size)
                values += domain
            else:
                values.append(self.value(word))
        return tuple(values)

    def value_set(self, text: str) -> Domain:
        return parse_domain(" ".join(str(self.symbols.get(word, word)) for word in text.split()))

    def matrix(self, text: str) -> tuple[Terms, ...]:
        """Read tuples of terms, or a compact form such as `x[][]`."""
        if is_compact(reference := text.strip()) and "(" not in reference:
            return self._compact_matrix(reference)
        rows = tuple(self.terms(" ".join(cells)) for cells in tuples(text))
        if len(set(map(len, rows))) > 1:
            raise FormatError("the tuples differ in length")
        return rows

    def _compact_matrix(self, reference: str) -> tuple[Terms, ...]:
        _, ranges = index_ranges(reference, self.arrays)
        selectors = reference[:-1].partition("[")[2].split("][")
        extents = [len(r) for r, selector in zip(ranges, selectors, strict=True) if not selector.isdigit()]
        if len(extents) != 2:
            raise FormatError(f"{reference!r} is not a matrix: it must range over two dimensions")
        cells = self._declared_cells(reference)
        if len(cells) != prod(extents):
            raise FormatError(f"the matrix {reference!r} has holes")
        return tuple(tuple(cells[i : i + extents[1]]) for i in range(0, len(cells), extents[1]))

    def condition(self, text: str) -> Condition:
        match = _CONDITION.fullmatch(text.strip())
        if not match:
            raise FormatError(f"{text.strip()[:60]!r} is not a condition, such as (le,10)")
        if match[1] not in ("in", "notin"):
            return Condition(match[1], self.term(match[2]))
        members = _SET.fullmatch(operand := match[2].strip())
        listed = (members[1] or members[2] or "").replace(",", " ") if members else operand
        return Condition(match[1], self.value_set(listed))
