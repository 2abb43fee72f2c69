"""Complete the document that PyCSP3 wrote, in which our constraints and expressions are placeholders."""

import re
from collections.abc import Iterator, Sequence

from sched_core.algebra import eq, implies
from sched_core.constraints.rule import Formula, Rule
from sched_core.errors import ModelError
from sched_core.expressions.lookup import require_lookup
from sched_core.lowering.context import Lowering, Posted
from sched_core.lowering.horizon import FALL, RISE, STAY, Horizon
from sched_core.lowering.modes import require_budget
from sched_core.lowering.objective import write_objective
from sched_core.lowering.placement import is_open
from sched_core.lowering.survey import Survey
from sched_core.lowering.xml import Block, Element, block_elements, text_element, variable_element
from sched_core.model import Model
from sched_core.terms import Op, Term, Var, parts
from sched_core.variables.attribute import Attribute, presence
from sched_core.variables.window import INTERVAL_MAX

_PLACEHOLDER = re.compile(r"@\d+")


def lower_document(root: Element, model: Model, slots: Sequence[tuple[Element, list[Posted]]]) -> Lowering:
    """Put our constraints in place of their slots, replace the placeholders, and declare our variables."""
    variables, constraints = root[0], root[1]
    posted = [each for _, group in slots for each in group]
    holders = [node for node in root.iter() if node.text and node.text.find("@") >= 0]
    held = [(node, model.operands[key]) for node in holders for key in _PLACEHOLDER.findall(node.text or "")]
    uses = [(each, RISE) for each in posted]
    uses += [(Posted(operand.term, operand.origin), _way(node)) for node, operand in held]
    survey = Survey(model.horizon)
    for each in posted:
        survey.assume(each.term)
    for x in model.intervals.values():
        if x.optional and survey.window(x) is None:
            survey.tie_presences(presence(x), 0)
    for number, (each, _) in enumerate(uses if model.state_functions else ()):
        _check_negations(each, positive=number < len(posted))

    inferred, doubt = _inferred_horizon(model, survey, uses)
    out = Lowering(model, survey, inferred, (variable.get("id", "") for variable in variables))
    if doubt:
        out.proof_warnings.append(
            f"proved only for schedules that end by {out.horizon}, an assumed horizon: {doubt} may need more "
            f"time. Give {out.open_intervals[0].name!r} and the like an upper bound, or call set_horizon()."
        )

    out.posted, rest = posted, out.current
    out.place_all()
    blocks = [(slot, _post_all(group, out)) for slot, group in slots]
    out.current = rest
    _substitute(holders, model, out)
    out.finish()
    for slot, block in blocks:
        _fill(slot, block)
    constraints.extend(block_elements(rest))
    if len(constraints) == 0:  # ACE crashes on an instance without constraints
        a, b = (out.new_var("unconstrained", 0, 1) for _ in range(2))
        constraints.append(text_element("intension", f"le({a},{b})"))
    variables.extend(map(variable_element, _in_search_order(out)))
    return out


def _in_search_order(out: Lowering) -> list[Var]:
    """Solvers break ties by the order of declaration: choices of machine and mode come first, then starts."""
    choices = [out.choices.variable(main) for main in out.choices.numbers]
    starts = [out.placement(x).start for x in out.model.intervals.values()]
    leading = [term for term in (*choices, *starts) if isinstance(term, Var) and term.name in out.variables]
    return list(dict.fromkeys([*leading, *out.variables.values()]))


def _is_objective(node: Element) -> bool:
    return (node.tag == "minimize" or node.tag == "maximize") and node.get("type") is None


def _way(node: Element) -> int:
    return (FALL if node.tag == "minimize" else RISE) if _is_objective(node) else STAY


def _inferred_horizon(model: Model, survey: Survey, uses: list[tuple[Posted, int]]) -> tuple[int, str | None]:
    """Return the horizon, or 0 if none is needed, and the first thing for which it is not proved."""
    roots = (x for x in model.intervals.values() if x not in survey.main_of)
    if model.horizon is not None or not any(is_open(survey.window(x)) for x in roots):
        return 0, None
    horizon = Horizon(survey)
    for x in model.intervals.values():
        for field, term in x.ties.items():
            uses.append((Posted(implies(presence(x), eq(Attribute(x, field), term)), x.origin), RISE))
        for field, stride in x.strides.items():
            horizon.date(stride[-1] if field == "start" or field == "end" else 0)
        if x.profile:
            uses.append((Posted(Attribute(x, "size"), x.origin), STAY))
    doubts = [each for each, way in uses if not (horizon.keeps(each.term, way) or horizon.pins(each.term))]
    for each in doubts:
        horizon.allow_for(each.term)
    inferred = horizon.value(model.intervals.values())
    if inferred >= INTERVAL_MAX:
        return INTERVAL_MAX - 1, "the whole of the work"
    return inferred, f"what is stated at {doubts[0].origin}" if doubts else None


def _check_negations(posted: Posted, positive: bool) -> None:
    def offenders(term: Term) -> Iterator[Rule]:
        if isinstance(term, Formula):
            yield from offenders(term.formula)
        elif isinstance(term, Op) and (term.name == "and" or term.name == "or"):
            for arg in term.args:
                yield from offenders(arg)
        elif not isinstance(term, Rule):
            yield from (part for part in parts(term) if isinstance(part, Rule) and not part.negatable)

    for rule in offenders(posted.term if positive else Op("not", (posted.term,))):
        raise ModelError(
            f"{posted.origin}: {rule!r} cannot be negated or used as a value; post it, or make it the "
            "consequence of if_present_then or If"
        )


def _post_all(group: list[Posted], out: Lowering) -> Block:
    whole = Block()
    shared: dict[str, Block] = {}

    def post(term: Term, tag: str) -> None:
        if isinstance(term, Op) and term.name == "and":
            for part in term.args:
                post(part, tag)
            return
        if isinstance(term, Rule):
            out.rules.append(term)
            tag = term.tag or tag
            if isinstance(term, Formula):
                post(term.formula, tag)
                return
        key = "" if isinstance(term, Rule) and term.own_block else tag + " "
        if not key or key not in shared:
            whole.items.append(block := Block(tag))
            shared[key] = block
        out.current = shared[key]
        if isinstance(term, Rule):
            term.post(out)
        elif not (require_lookup(out, term) or require_budget(out, term)):
            out.require(out.term(term))

    for each in group:
        post(each.term, "")
    return whole


def _fill(slot: Element, block: Block) -> None:
    """Replace the slot with the constraints. It stays, as a block, if it has the user's note or tags."""
    parent, children = slot.getparent(), block_elements(block)
    assert parent is not None
    if children and slot.attrib:
        slot.extend(children)
        return
    for child in children:
        slot.addprevious(child)
    parent.remove(slot)
    while parent.tag == "block" and len(parent) == 0 and (outer := parent.getparent()) is not None:
        outer.remove(parent)
        parent = outer


def _substitute(holders: list[Element], model: Model, out: Lowering) -> None:
    """Put a variable for each expression in one of PyCSP3's global constraints, a different one for each."""
    scopes: dict[Element, dict[Var, None]] = {}
    for node in holders:
        if _is_objective(node):
            write_objective(node, out.term(model.operands[(node.text or "").strip()].term), out)
            continue
        parent = node.getparent()
        assert parent is not None
        constraint = node if parent.tag in ("block", "constraints", "objectives") else parent
        taken = scopes.setdefault(constraint, {})

        def variable(match: re.Match[str], taken: dict[Var, None] = taken) -> str:
            term = out.term(model.operands[match[0]].term)
            # The user's own variable may stand elsewhere in this constraint under its own name.
            if isinstance(term, Var) and term.name not in out.variables:
                taken[term] = None
            return out.distinct([term], "value", taken)[0].name

        node.text = _PLACEHOLDER.sub(variable, node.text or "")
