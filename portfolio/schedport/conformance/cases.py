"""The suite's instances. The tests confirm each stated answer, by enumeration or with a solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sched_model.model import Model
from schedport.result import Status


@dataclass(frozen=True)
class Case:
    """An instance with its answer. `bound`, `start` and `solutions` test the fields of a `Job`."""

    name: str
    variables: str
    constraints: str
    goal: str = ""
    status: Status = Status.OPTIMUM
    optimum: int | None = None
    bound: int | None = None
    start: Mapping[str, int] | None = field(default=None, hash=False)
    solutions: int | None = None
    """How many there are, when the case asks for them all."""
    file_name: str = "instance.xml"
    time_limit: float = 30.0
    model: Model | None = field(default=None, hash=False)
    """A scheduling model, which the case then has in place of an XCSP3 text."""

    def text(self) -> str:
        goal = f"<objectives> {self.goal} </objectives>\n" if self.goal else ""
        return (
            f'<instance format="XCSP3" type="{"COP" if goal else "CSP"}">\n'
            f"<variables> {self.variables} </variables>\n"
            f"<constraints> {self.constraints} </constraints>\n{goal}</instance>\n"
        )


def _variables(**domains: str) -> str:
    return " ".join(f'<var id="{name}"> {domain} </var>' for name, domain in domains.items())


def _element(tag: str, **children: str) -> str:
    inner = " ".join(f"<{child}> {text} </{child}>" for child, text in children.items())
    return f"<{tag}> {inner} </{tag}>"


def _rules(*formulas: str) -> str:
    return " ".join(f"<intension> {formula} </intension>" for formula in formulas)


def _minimize(term: str) -> str:
    return f"<minimize> {term} </minimize>"


def _makespan(ends: str) -> str:
    return f'<minimize type="maximum"> {ends} </minimize>'


_PAIR = _variables(x="0..6", y="0..6")
_LEAST = Case("minimize", _PAIR, _rules("ge(add(x,y),9)"), _minimize("x"), optimum=3)
_MOST = Case("maximize", _PAIR, _rules("le(add(x,2),y)"), "<maximize> x </maximize>", optimum=4)
_ORDERS = Case(
    "satisfy",
    '<array id="q" size="[3]"> 1..3 </array>',
    "<allDifferent> q[] </allDifferent>" + _rules("lt(q[0],q[2])"),
    status=Status.SAT,
)

# A solver that compiles itself on first use does so in these two, hence their long limit. Neither a simple
# bound nor a greedy schedule reaches their optima, so that a solver has to search.
_SHOP = Case(
    "machine scheduling",
    '<array id="s" size="[3][3]"> 0..24 </array>',
    _rules(
        *("le(add(s[0][0],1),s[0][1])", "le(add(s[0][1],5),s[0][2])"),
        *("le(add(s[1][0],4),s[1][1])", "le(add(s[1][1],2),s[1][2])"),
        *("le(add(s[2][0],2),s[2][1])", "le(add(s[2][1],1),s[2][2])"),
    )
    + _element("noOverlap", origins="s[0][0] s[1][1] s[2][0]", lengths="1 2 2")
    + _element("noOverlap", origins="s[0][1] s[1][0] s[2][1]", lengths="5 4 1")
    + _element("noOverlap", origins="s[0][2] s[1][2] s[2][2]", lengths="2 3 6"),
    _makespan("add(s[0][2],2) add(s[1][2],3) add(s[2][2],6)"),
    optimum=14,
    time_limit=300.0,
)
_PROJECT = Case(
    "project scheduling",
    '<array id="s" size="[8]"> 0..30 </array>',
    _rules("le(add(s[0],2),s[3])", "le(add(s[1],2),s[4])")
    + _element(
        "cumulative", origins="s[]", lengths="2 2 2 4 3 4 4 3", heights="1 2 4 4 3 4 3 1", condition="(le,5)"
    ),
    _makespan("add(s[2],2) add(s[3],4) add(s[4],3) add(s[5],4) add(s[6],4) add(s[7],3)"),
    optimum=17,
    time_limit=300.0,
)

CASES = (
    _ORDERS,
    Case("infeasible", _PAIR, _rules("lt(x,y)", "lt(y,x)"), status=Status.UNSAT),
    _LEAST,
    _MOST,
    _SHOP,
    _PROJECT,
    Case(
        "zero length in noOverlap",
        _variables(x="1", y="3..9"),
        _element("noOverlap", origins="x y", lengths="6 0"),
        _minimize("y"),
        optimum=3,
    ),
    Case(
        "zero length in cumulative",
        _variables(x="1", y="3..9"),
        _element("cumulative", origins="x y", lengths="6 0", heights="2 7", condition="(le,2)"),
        _minimize("y"),
        optimum=3,
    ),
    Case(
        "repeated and negative origins",
        _variables(x="-3", y="-3..5"),
        _element("cumulative", origins="x x y", lengths="2 4 1", heights="1 2 1", condition="(le,3)"),
        _minimize("y"),
        optimum=-1,
    ),
    Case(
        "range as a capacity",
        _variables(x="0", y="0..8"),
        _element("cumulative", origins="x y", lengths="4 2", heights="2 1", condition="(in,0..2)"),
        _minimize("y"),
        optimum=4,
    ),
    Case(
        "circuit of self-loops",
        _variables(x="0", y="1..2", z="0 2"),
        "<circuit> x y z </circuit>",
        status=Status.UNSAT,
    ),
    Case(
        "negative division",
        _variables(x="-7", y="-9..9"),
        _rules("eq(y,add(div(x,2),mod(x,4)))"),
        _minimize("y"),
        optimum=-6,
    ),
    Case("constant objective", _variables(x="4", y="1..3"), _rules("lt(y,x)"), _minimize("x"), optimum=4),
    Case(
        "objective defined by a sum",
        _variables(z="1..9", x="0..3", y="0..9", w="0..1"),
        _element("sum", list="z x y w", coeffs="1 -1 -1 -1", condition="(eq,0)") + _rules("lt(x,y)"),
        _minimize("z"),
        optimum=1,
    ),
    Case("no constraint, unused variable", _variables(x="2..5", y="1..3"), "", _minimize("x"), optimum=2),
    Case(
        "symbolic values",
        '<var id="x" type="symbolic"> oak elm </var> <var id="y" type="symbolic"> elm ash </var>',
        _rules("eq(x,y)"),
        status=Status.SAT,
    ),
    Case(
        "objective past 32 bits",
        _variables(x="3..5", y="3..5"),
        _rules("ne(x,y)"),
        '<minimize type="sum"> <list> x y </list> <coeffs> 1000000000 900000000 </coeffs> </minimize>',
        optimum=6_600_000_000,
    ),
    replace(_LEAST, name="compressed file, awkward path", file_name="déjà vu & co.xml.lzma"),
    replace(_LEAST, name="starting solution", start={"x": 5, "y": 6}),
    replace(_LEAST, name="bound met, minimizing", bound=3),
    replace(_LEAST, name="bound not met, minimizing", bound=2, status=Status.UNSAT, optimum=None),
    replace(_MOST, name="bound met, maximizing", bound=4),
    replace(_MOST, name="bound not met, maximizing", bound=5, status=Status.UNSAT, optimum=None),
    replace(_ORDERS, name="all solutions", variables=_ORDERS.variables + _variables(z="0 1"), solutions=6),
)
