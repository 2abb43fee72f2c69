"""One small example of each form of each constraint.

The variables are the letters a to h, with the domain -1..3 unless a form gives its own.
"""

import re
from itertools import product
from typing import NamedTuple

from schedport_xcsp.checker import find_violation
from schedport_xcsp.reader import parse_instance

_VARIABLE = re.compile(r"\b[a-h]\b")


def document(constraints="", variables='<array id="x" size="[3]"> 0..3 </array>', objective=""):
    """Return an instance whose constraints start on line 4."""
    goal = f"<objectives>{objective}</objectives>" if objective else ""
    return (
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}">\n'
        f"<variables>{variables}</variables>\n<constraints>\n{constraints}\n</constraints>\n{goal}</instance>\n"
    )


class Form(NamedTuple):
    xml: str
    domains: dict

    def constraint(self, suffix=""):
        return _VARIABLE.sub(lambda match: match[0] + suffix, self.xml)

    def variables(self, suffix=""):
        return "".join(f'<var id="{name}{suffix}"> {values} </var>' for name, values in self.domains.items())

    def instance(self):
        return parse_instance(document(self.xml, self.variables()))

    def split(self):
        """Return every assignment that our checker accepts, and every one that it rejects."""
        instance, accepted, rejected = self.instance(), [], []
        for row in product(*instance.variables.values()):
            valid = find_violation(instance, dict(zip(self.domains, row, strict=True))) is None
            (accepted if valid else rejected).append(row)
        return accepted, rejected


def form(tag, text="", /, over="-1..3", **parts):
    """A one-letter keyword is a variable's domain. Any other is a child; `list_2` is a second <list>."""
    children = ""
    for key, content in parts.items():
        if len(key) > 1:
            child = key.partition("_")[0]
            attributes, content = content if isinstance(content, tuple) else ("", content)
            children += f"<{child} {attributes}> {content} </{child}>"
    xml = f"<{tag}> {text}{children} </{tag.split()[0]}>"
    return Form(xml, {name: parts.get(name, over) for name in sorted(set(_VARIABLE.findall(xml)))})


def _intension(text, **domains):
    return form("intension", text, **domains)


_MOVES = "(p,0,q)(p,0,r)(q,1,p)(q,2,t)(r,-1,t)(t,3,t)(p,1,p)"
_DIAGRAM = "(r,0,m)(r,1,n)(r,3,n)(m,2,p)(n,2,q)(n,-1,p)(p,0,t)(q,1,t)(q,3,t)"
_TASKS = {"origins": "a b c", "lengths": "2 1 2"}
_ITEMS = {"list": "a b c", "sizes": "2 0 3"}

OFFICIAL = [
    _intension("le(add(a,b,-1),sub(c,neg(b)))"),
    _intension("eq(mul(a,b,2),dist(c,sqr(a)))"),
    _intension("eq(div(a,b),c)", a="-5..5", b="-3 -2 1 2"),
    _intension("eq(mod(a,b),c)", a="-5..5", b="-3 -2 1 2"),
    _intension("eq(pow(a,b),c)", a="-2 -1 1 2", b="-2..3", c="-8..8"),
    _intension("eq(pow(a,b),c)", b="0..2"),
    _intension("gt(min(a,b,2),sub(max(abs(a),c),2))"),
    _intension("eq(a,b,c)"),
    _intension("ne(a,b,c)"),
    _intension("xor(a,b,c)", over="0 1"),
    _intension("xor(lt(a,b),ge(b,c))"),
    _intension("iff(a,b,c)", over="0 1"),
    _intension("imp(not(a),or(and(b,c),lt(d,0)))", over="0 1", d="-1 0"),
    _intension("eq(if(lt(a,b),a,add(c,gt(b,1))),1)"),
    _intension("or(in(a,set(0,3)),notin(b,set(c,1,2)))"),
    form("extension", list="a b c", supports="(0,1,2)(-1,*,3)(2,2,2)(9,0,0)"),
    form("extension", list="a b", conflicts="(0,1)(3,*)(2,2)"),
    form("extension", list="a", supports="-1 1..2 7"),
    form("extension", list="a", conflicts="0 3"),
    form("regular", list="a b c", transitions=_MOVES, start="p", final="t r"),
    form("mdd", list="a b c", transitions=_DIAGRAM),
    form("allDifferent", "a b c"),
    form("allDifferent", "add(a,1) mul(b,2) neg(c)"),
    form("allDifferent", list="a b c", except_="0 2"),
    form("allDifferent", list="a b", list_2="c d", list_3="e f", over="0 1"),
    form("allDifferent", list="a b", list_2="c d", except_="(0,0)(1,2)", over="0..2"),
    form("allDifferent", matrix="(a,b)(c,d)", over="0..2"),
    form("allDifferent", matrix="(a,b)(c,d)", except_="0", over="0..2"),
    form("allEqual", "a b c"),
    form("allEqual", list="a b c", except_="0", a="1..2"),
    form("ordered", list="a b c", operator="lt"),
    form("ordered", list="a b c", lengths="1 -2", operator="ge"),
    form("ordered", list="a b c", lengths="d e", operator="le", over="0..2"),
    form("lex", list="a b", list_2="c d", list_3="e f", operator="lt", over="0..2"),
    form("lex", list="a b", list_2="c d", operator="ge"),
    form("lex", matrix="(a,b,c)(d,e,f)", operator="le", over="0..2"),
    form("precedence", "a b c d", over="0..2"),
    form("precedence", list="a b c d", values="2 -1 3"),
    form("precedence", list="a b c d", values=('covered="true"', "1 0")),
    form("sum", list="a b c", condition="(eq,d)"),
    form("sum", list="a b c", coeffs="2 -3 1", condition="(in,0..2)"),
    form("sum", list="a b", coeffs="c d", condition="(gt,2)"),
    form("sum", list="lt(a,b) add(c,1)", coeffs="3 1", condition="(notin,{1,4})"),
    form("count", list="a b c", values="1", condition="(eq,d)"),
    form("count", list="a b c", values="0 2", condition="(ge,2)"),
    form("count", list="a b", values="c d", condition="(eq,1)"),
    form("nValues", list="a b c", condition="(eq,d)"),
    form("nValues", list="a b c", except_="0", condition="(le,1)"),
    form("cardinality", list="a b c", values="0 2", occurs="1 2"),
    form("cardinality", list="a b c", values=('closed="true"', "0 1 3"), occurs="0..1 1..2 0..3"),
    form("cardinality", list="a b c", values="0 1", occurs="d e", over="0..2"),
    form("cardinality", list="a b", values="c d", occurs="1 1"),
    form("minimum", list="a b c", condition="(eq,d)"),
    form("maximum", list="add(a,1) neg(b)", condition="(ne,2)"),
    form("maximum", list="a b c", index=('rank="last"', "d"), d="0..2"),
    form("maximumArg", list="a b c", condition="(ne,d)", over="0..2"),
    form('maximumArg rank="first"', list="a b c", condition="(eq,d)"),
    form('minimumArg rank="last"', list="a b c", condition="(lt,d)"),
    form("element", list="a b c", value="d"),
    form("element", list="a b", condition="(gt,1)"),
    form("element", list="a b c", index="d", value="2", d="0..2"),
    form("element", list=('startIndex="1"', "3 -1 3"), index="a", value="b", a="1..3"),
    form("element", list="a b c", index=('rank="last"', "d"), condition="(ge,2)", d="0..2"),
    form("element", list="a b c", index=('rank="last"', "d"), value="1", d="0..2"),
    form('element reifiedBy="d"', list="a b c", value="1", d="0 1"),
    form("element", matrix="(1,2,3)(0,2,-1)", index="a b", value="c", a="0 1", b="0..2"),
    form("element", matrix="(a,b)(c,d)", index="e f", value="1", over="0 1"),
    form("channel", "a b c"),
    form("channel", list="a b c", list_2="d e f", over="0..2"),
    form("channel", list="a b", list_2="c d e", over="0..3"),
    form("channel", list=('startIndex="1"', "a b"), list_2=('startIndex="2"', "c d"), over="0..3"),
    form("channel", list="a b c", value="d", over="0 1", d="-1..3"),
    form("noOverlap", **_TASKS),
    form("noOverlap", origins="a b c", lengths="3 0 1"),
    form('noOverlap zeroIgnored="false"', origins="a b c", lengths="3 0 1"),
    form("noOverlap", origins="a b", lengths="c d", over="0..3"),
    form("noOverlap", origins="a b", lengths="c d"),
    form("noOverlap", origins="(a,b)(c,d)", lengths="(2,1)(1,3)"),
    form("noOverlap", origins="(a,b)(c,d)", lengths="(e,f)(g,h)", over="0..2", a="0", b="0 1", e="3", h="2"),
    form('noOverlap zeroIgnored="false"', origins="(a,b,c)(d,e,f)", lengths="(2,2,2)(0,1,1)", over="0..2"),
    form("cumulative", **_TASKS, heights="1 2 1", condition="(le,2)"),
    form("cumulative", **_TASKS, heights="1 2 1", condition="(lt,d)"),
    form("cumulative", **_TASKS, heights="1 2 1", condition="(in,0..2)"),
    form("cumulative", **_TASKS, heights="1 2 1", condition="(ne,2)"),
    form("cumulative", **_TASKS, heights="1 -2 2", condition="(ge,-1)"),
    form("cumulative", origins="a b", lengths="c e", heights="d f", condition="(le,2)", e="2", f="1"),
    form("cumulative", origins="a b", lengths="c d", heights="e f", condition="(le,1)", over="0..2"),
    form("cumulative", origins="a a b", lengths="2 1 0", heights="1 1 5", condition="(le,c)"),
    form("cumulative", origins="a b", lengths="2 1", ends="c d", heights="1 1", condition="(le,1)"),
    form("binPacking", **_ITEMS, condition="(le,3)"),
    form("binPacking", **_ITEMS, condition="(ge,2)"),
    form("binPacking", **_ITEMS, limits="2 4 5"),
    form("binPacking", **_ITEMS, loads="d e", over="0..3"),
    form("binPacking", **_ITEMS, conditions="(le,3)(ge,2)"),
    form("knapsack", list="a b", weights="1 2", condition="(le,4)", profits="3 1", condition_2="(ge,c)"),
    form("flow", list="a b c", balance="2 0 -2", arcs="(1,2)(2,3)(1,3)"),
    form("flow", list="a b c", balance="2 0 -2", arcs="(0,1)(1,2)(0,2)", weights="1 1 3", condition="(le,d)"),
    form("circuit", "a b c d", over="0..3", a="1..3"),
    form("circuit", "a b c d", a="1..3", b="0 2 3", c="0 1 3", d="0..2"),
    form("circuit", list="a b c", size="d", over="0..2", a="1 2", d="0..3"),
    form("clause", "a not(b) c", over="0 1"),
    form("instantiation", list="a b", values="2 -1"),
]
"""Forms on which the XCSP3 team's checker gives a verdict for every assignment."""

BEYOND = [
    _intension("or(eq(b,0),eq(div(a,b),1))"),
    _intension("eq(if(ne(b,0),mod(a,b),0),c)"),
    _intension("ne(pow(a,b),c)"),
    _intension("not(eq(a,b,c))"),
    _intension("or(a,not(b))"),
    _intension("not(lt(a,eq(b,0)))"),
    _intension("imp(le(add(a,gt(b,c)),1),not(ge(mul(c,lt(a,b)),1)))"),
    _intension(f"or({','.join(f'eq(add(a,b),{2 * n})' for n in range(10))})"),
    form("extension", list="a a b", supports="(0,0,1)(0,1,1)(2,*,3)"),
    form("extension", list="a b", conflicts="(0,1)(3,3)", over="0 1 3 900"),
    form("extension", list="a b c", supports="(0,*,*)(*,900,1)", over="0 1 900"),
    form("allDifferent", list="a b c", except_="0", over="0 1 9000"),
    form("allDifferent", matrix="(a,b,c)(d,e,f)", over="0..2"),
    form("allEqual", list="a b c", except_="0"),
    form("allEqual", list="a b", list_2="c d"),
    form("allEqual", list="a b", list_2="c d", list_3="e f", except_="(0,0)", over="0 1"),
    form("lex", list="a b", list_2="b a", operator="gt"),
    form("precedence", list="a b a c", values="2 1"),
    form("nValues", list="a b 0", condition="(eq,c)", a="0 9000"),
    form("cardinality", list="a b a", values="0 1", occurs="b c"),
    form("minimumArg", list=('startIndex="1"', "a b a"), condition="(eq,c)"),
    form("element", list="a b c", index=('rank="first"', "d"), condition="(ge,2)", d="0..2"),
    form("element", list="a div(3,b) 2", index="c", value="2"),
    form("element", list="a b", index="a", condition="(in,{0,3})"),
    form("element", matrix=('startRowIndex="1"', "(a,2)(0,a)"), index="b c", condition="(le,1)"),
    form("channel", list=('startIndex="-1"', "a b"), list_2="c d"),
    form("channel", list=('startIndex="1"', "a b"), value="c"),
    form("noOverlap", origins="a a b", lengths="c 1 2", c="0..1"),
    form("noOverlap", origins="(a,b)(b,a)", lengths="(c,2)(1,c)", c="1..2"),
    form("noOverlap", origins="(a,b)(c,d)", lengths="(3,e)(f,2)", over="0..2", a="0", b="0 1"),
    form("cumulative", origins="a b", lengths="c d", heights="2 1", condition="(le,2)"),
    form("cumulative", origins="a", lengths="b", heights="c", condition="(le,1)"),
    form("binPacking", **_ITEMS, condition="(ge,2)", over="0 5 90"),
    form("binPacking", **_ITEMS, conditions=('startIndex="1"', "(le,3)(ge,2)")),
    form("circuit", "a b c d"),
    form("circuit", "a b 2 c"),
    form('circuit startIndex="1"', "a b c"),
    form("refutation", list="a b", values="2 -1"),
]
"""Forms that the XCSP3 team's checker does not take, or on which it raises or departs from the definition."""
