"""The XML element of each constraint, and of the objective."""

import re
from collections.abc import Iterable
from functools import singledispatch

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Objective
from schedport_xcsp.terms import Term, term_text

_PLACEHOLDER = re.compile(r"<[^>]*>|@([0-9]+)")  # a tag is skipped, since a note in it is the user's text
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;"})


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def xml(tag: str, *content: str, **attributes: object) -> str:
    """Attributes that are None, 0 or empty are defaults, and are left out."""
    given = "".join(f' {name}="{_escaped(str(value))}"' for name, value in attributes.items() if value)
    return f"<{tag}{given}> {' '.join(filter(None, content))} </{tag}>"


def listing(tag: str, terms: Iterable[Term], **attributes: object) -> str:
    return xml(tag, " ".join(map(term_text, terms)), **attributes)


def _tuples(tag: str, rows: Iterable[Iterable[Term | None]], **attributes: object) -> str:
    cells = (",".join(["*" if cell is None else term_text(cell) for cell in row]) for row in rows)
    return xml(tag, "".join([f"({row})" for row in cells]), **attributes)


def _coefficients(coefficients: c.Terms) -> str:
    return "" if all(coefficient == 1 for coefficient in coefficients) else listing("coeffs", coefficients)


def _excepted(values: tuple[int, ...]) -> str:
    return listing("except", values) if values else ""


def _range(domain: Domain) -> str:
    return f"{domain.lo}..{domain.hi}"


def _condition_text(condition: c.Condition) -> str:
    relation, operand = condition
    if not isinstance(operand, Domain):
        return f"({relation},{term_text(operand)})"
    members = _range(operand) if len(operand.ranges) == 1 else "{" + ",".join(map(str, operand)) + "}"
    return f"({relation},{members})"


def _condition(condition: c.Condition) -> str:
    return xml("condition", _condition_text(condition))


def _value_or_condition(condition: c.Condition) -> str:
    if condition.operator == "eq" and isinstance(condition.operand, int | str):
        return listing("value", [condition.operand])
    return _condition(condition)


def _rank(rank: c.Rank) -> str | None:
    return None if rank == "any" else rank


@singledispatch
def constraint_text(constraint: c.Constraint) -> str:
    """Return the constraint's element, on one line."""
    raise TypeError(f"{type(constraint).__name__} is not a constraint of XCSP3-core")


@constraint_text.register
def _intension(k: c.Intension) -> str:
    return f"<intension> {term_text(k.predicate)} </intension>"


@constraint_text.register
def _extension(k: c.Extension) -> str:
    tag = "supports" if k.positive else "conflicts"
    if isinstance(k.rows, Domain):
        table = xml(tag, str(k.rows))
    elif len(k.terms) == 1:
        table = listing(tag, ["*" if value is None else value for (value,) in k.rows])
    else:
        table = _tuples(tag, k.rows)
    return xml("extension", listing("list", k.terms), table)


def _transitions(transitions: tuple[c.Transition, ...]) -> str:
    return _tuples("transitions", [(_escaped(a), value, _escaped(b)) for a, value, b in transitions])


@constraint_text.register
def _regular(k: c.Regular) -> str:
    ends = listing("start", [_escaped(k.start)]), listing("final", map(_escaped, k.finals))
    return xml("regular", listing("list", k.terms), _transitions(k.transitions), *ends)


@constraint_text.register
def _mdd(k: c.Mdd) -> str:
    return xml("mdd", listing("list", k.terms), _transitions(k.transitions))


def _plain_or_excepting(tag: str, terms: c.Terms, excepted: tuple[int, ...]) -> str:
    return xml(tag, listing("list", terms), _excepted(excepted)) if excepted else listing(tag, terms)


@constraint_text.register
def _all_different(k: c.AllDifferent) -> str:
    return _plain_or_excepting("allDifferent", k.terms, k.excepted)


@constraint_text.register
def _all_different_lists(k: c.AllDifferentLists) -> str:
    if len(k.lists) < 2:  # one <list> would be read as a plain allDifferent
        return listing("allDifferent", [term for terms in k.lists for term in terms][:1])
    lists = [listing("list", terms) for terms in k.lists]
    return xml("allDifferent", *lists, _tuples("except", k.excepted) if k.excepted else "")


@constraint_text.register
def _all_equal(k: c.AllEqual) -> str:
    return _plain_or_excepting("allEqual", k.terms, k.excepted)


@constraint_text.register
def _ordered(k: c.Ordered) -> str:
    lengths = listing("lengths", k.lengths) if any(k.lengths) else ""
    return xml("ordered", listing("list", k.terms), lengths, xml("operator", k.operator))


@constraint_text.register
def _lex(k: c.Lex) -> str:
    return xml("lex", *[listing("list", terms) for terms in k.lists or [()]], xml("operator", k.operator))


@constraint_text.register
def _precedence(k: c.Precedence) -> str:
    return xml(
        "precedence", listing("list", k.terms), listing("values", k.values, covered=k.covered and "true")
    )


@constraint_text.register
def _sum(k: c.Sum) -> str:
    return xml("sum", listing("list", k.terms), _coefficients(k.coefficients), _condition(k.condition))


@constraint_text.register
def _count(k: c.Count) -> str:
    return xml("count", listing("list", k.terms), listing("values", k.values), _condition(k.condition))


@constraint_text.register
def _n_values(k: c.NValues) -> str:
    return xml("nValues", listing("list", k.terms), _excepted(k.excepted), _condition(k.condition))


@constraint_text.register
def _cardinality(k: c.Cardinality) -> str:
    if any(isinstance(occurs, Domain) and len(occurs.ranges) > 1 for occurs in k.occurs):
        raise ValueError("XCSP3 takes only ranges in the occurrences of a cardinality")
    occurs = [(_range(one) if one.ranges else "1..0") if isinstance(one, Domain) else one for one in k.occurs]
    values = listing("values", k.values, closed=k.closed and "true")
    return xml("cardinality", listing("list", k.terms), values, listing("occurs", occurs))


@constraint_text.register
def _extremum(k: c.Extremum) -> str:
    return xml(k.kind, listing("list", k.terms), _condition(k.condition))


@constraint_text.register
def _extremum_arg(k: c.ExtremumArg) -> str:
    terms = listing("list", k.terms, startIndex=k.start_index)
    return xml(f"{k.kind}Arg", terms, _condition(k.condition), rank=_rank(k.rank))


@constraint_text.register
def _element(k: c.Element) -> str:
    index = "" if k.index is None else listing("index", [k.index], rank=_rank(k.rank))
    terms = listing("list", k.terms, startIndex=k.start_index)
    return xml("element", terms, index, _value_or_condition(k.condition))


@constraint_text.register
def _matrix_element(k: c.MatrixElement) -> str:
    matrix = _tuples("matrix", k.matrix, startRowIndex=k.start_row, startColIndex=k.start_column)
    return xml("element", matrix, listing("index", [k.row, k.column]), _value_or_condition(k.condition))


@constraint_text.register
def _channel(k: c.Channel) -> str:
    first = listing("list", k.first, startIndex=k.first_start)
    second = listing("list", k.second, startIndex=k.second_start)
    return xml("channel", first, "" if second == first else second)


@constraint_text.register
def _channel_value(k: c.ChannelValue) -> str:
    return xml("channel", listing("list", k.terms, startIndex=k.start_index), listing("value", [k.value]))


@constraint_text.register
def _no_overlap(k: c.NoOverlap) -> str:
    tasks = listing("origins", k.origins), listing("lengths", k.lengths)
    return xml("noOverlap", *tasks, zeroIgnored=None if k.zero_ignored else "false")


@constraint_text.register
def _no_overlap_boxes(k: c.NoOverlapBoxes) -> str:
    boxes = _tuples("origins", k.origins), _tuples("lengths", k.lengths)
    return xml("noOverlap", *boxes, zeroIgnored=None if k.zero_ignored else "false")


@constraint_text.register
def _cumulative(k: c.Cumulative) -> str:
    tasks = listing("origins", k.origins), listing("lengths", k.lengths), listing("heights", k.heights)
    return xml("cumulative", *tasks, _condition(k.condition))


@constraint_text.register
def _bin_packing(k: c.BinPacking) -> str:
    items = listing("list", k.bins), listing("sizes", k.sizes)
    if k.condition is not None:
        return xml("binPacking", *items, _condition(k.condition))
    relations = {condition.operator for condition in k.conditions}
    operands = [operand for _, operand in k.conditions if not isinstance(operand, Domain)]
    if relations in ({"le"}, {"eq"}):
        return xml("binPacking", *items, listing("limits" if "le" in relations else "loads", operands))
    return xml("binPacking", *items, xml("conditions", "".join(map(_condition_text, k.conditions))))


@constraint_text.register
def _circuit(k: c.Circuit) -> str:
    if k.size is None and not k.start_index:
        return listing("circuit", k.successors)
    size = "" if k.size is None else listing("size", [k.size])
    return xml("circuit", listing("list", k.successors, startIndex=k.start_index), size)


@constraint_text.register
def _instantiation(k: c.Instantiation) -> str:
    return xml("instantiation", listing("list", k.terms), listing("values", k.values))


@constraint_text.register
def _verbatim(k: c.Verbatim) -> str:
    return _PLACEHOLDER.sub(
        lambda found: term_text(k.terms[int(found[1])]) if found[1] else found[0], k.element
    )


def objective_text(objective: Objective, is_lex: bool = False) -> str:
    tag = "minimize" if objective.minimize else "maximize"
    if is_lex:
        return xml(tag, listing("list", objective.terms), type="lex")
    if objective.kind == "sum" and objective.coefficients == (1,):
        return xml(tag, term_text(objective.terms[0]))
    return xml(
        tag, listing("list", objective.terms), _coefficients(objective.coefficients), type=objective.kind
    )
