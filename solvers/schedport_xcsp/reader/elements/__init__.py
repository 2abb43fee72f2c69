"""One short function for each constraint element. Each yields the values that the element means."""

from collections.abc import Callable, Iterable

from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.reader.elements import comparison, connection, counting, languages, packing
from schedport_xcsp.reader.parts import Parts


def _intension(parts: Parts) -> Iterable[Constraint]:
    yield Intension(parts.scope.term(parts.text("function")))


READERS: dict[str, Callable[[Parts], Iterable[Constraint]]] = {
    "intension": _intension,
    "extension": languages.extension,
    "regular": languages.regular,
    "mdd": languages.mdd,
    "instantiation": languages.instantiation,
    "refutation": languages.refutation,
    "clause": languages.clause,
    "allDifferent": comparison.all_different,
    "allEqual": comparison.all_equal,
    "ordered": comparison.ordered,
    "lex": comparison.lex,
    "precedence": comparison.precedence,
    "sum": counting.weighted_sum,
    "count": counting.count,
    "nValues": counting.n_values,
    "cardinality": counting.cardinality,
    "minimum": connection.extremum,
    "maximum": connection.extremum,
    "minimumArg": connection.extremum_arg,
    "maximumArg": connection.extremum_arg,
    "element": connection.element,
    "channel": connection.channel,
    "circuit": connection.circuit,
    "noOverlap": packing.no_overlap,
    "cumulative": packing.cumulative,
    "binPacking": packing.bin_packing,
    "knapsack": packing.knapsack,
    "flow": packing.flow,
}
