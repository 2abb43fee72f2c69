"""Statements and terms in the user's own words, with their dates and numbers, for messages and `explain`."""

from collections.abc import Iterable
from itertools import islice

from sched_model.building import add, neg
from sched_model.constructs.base import FORBIDDEN, Definition, Rule
from sched_model.constructs.grouping import Alternative, Grouping
from sched_model.constructs.levels import LevelAt, LevelLimit, Piece, Profile
from sched_model.constructs.sequences import Adjacent, Disjunctive, Neighbour, SameOrder
from sched_model.constructs.states import Changeover, StateRange, StateRule
from sched_model.constructs.timing import MAX_DELAY, Forbidden, TimeLag, TimeWindow
from sched_model.constructs.values import Alias, FirstStart, Holds, Index, Lookup
from sched_model.measures import Measure, has_offset, measure_of
from sched_model.model import Model
from sched_model.names import field_of
from sched_model.timescale import duration_text
from sched_model.window import INTERVAL_MAX
from schedport_xcsp.constraints import Constraint, Intension
from schedport_xcsp.markup import constraint_text
from schedport_xcsp.terms import Op, Term
from schedport_xcsp.traversal import map_terms

_MOST_ITEMS = 8
_MOST_TEXT = 400
_SYMBOLS = {
    "add": "+",
    "sub": "-",
    "mul": "*",
    "div": "//",
    "mod": "%",
    "pow": "**",
    "and": "&",
    "or": "|",
    "xor": "^",
}
_SYMBOLS |= {
    "le": "<=",
    "lt": "<",
    "ge": ">=",
    "gt": ">",
    "eq": "==",
    "ne": "!=",
    "in": "in",
    "notin": "not in",
}
_COMPARISONS = ("le", "lt", "ge", "gt", "eq", "ne")
_PREFIXES = {"neg": "-", "not": "~"}
_PIECES = {"pulse": "pulse", "start": "step_at_start", "end": "step_at_end", "at": "step_at"}


def statement_text(constraint: Constraint, model: Model) -> str:
    """Return one line that says what a constraint states, such as `deadline(cut, 12)`."""
    if isinstance(constraint, Rule):
        return _rule_text(constraint, model)
    if not isinstance(constraint, Intension):
        text = " ".join(constraint_text(map_terms(constraint, lambda term: term_words(term, model))).split())
        return text if len(text) <= _MOST_TEXT else text[:_MOST_TEXT] + "..."
    formula = "false" if constraint.predicate == 0 else term_words(constraint.predicate, model)
    return formula if constraint.source.tag in ("", "intension") else f"{constraint.source.tag}: {formula}"


def time_words(time: int, model: Model) -> str:
    """Return a time as a date if the model has a timescale, and otherwise as its number."""
    return model.timescale.text(time) if model.timescale else str(time)


def moment_words(time: int, model: Model) -> str:
    """As `time_words`, where a bare number would not read as a time."""
    return model.timescale.text(time) if model.timescale else f"time {time}"


def duration_words(steps: int, model: Model) -> str:
    """Return some steps as a duration if the model has a timescale, and otherwise as their number."""
    return duration_text(model.timescale.duration(steps)) if model.timescale else str(steps)


def term_words(term: Term, model: Model) -> str:
    """Return a term as the user would write it, such as `end_of(cut) + 3 <= start_of(paint)`."""
    if isinstance(term, int):
        return str(term)
    if isinstance(term, str):
        return _name_words(term, model)
    if (accessor := _optional_accessor(term, model)) is not None:
        return accessor
    if term.name in _PREFIXES:
        return _PREFIXES[term.name] + _operand_words(term.args[0], term, model)
    if model.timescale and (dated := _in_real_time(term, model)) is not None:
        return dated
    if term.name in _SYMBOLS:
        return _listed((_operand_words(arg, term, model) for arg in term.args), f" {_SYMBOLS[term.name]} ")
    operands = _listed(term_words(arg, model) for arg in term.args)
    return f"{{{operands}}}" if term.name == "set" else f"{term.name}({operands})"


def span_words(start: int, end: int, model: Model) -> str:
    """Return a period: `from 2027-01-04 08:00 to 16:00`, or without a timescale `on [8, 16)`."""
    if model.timescale is None:
        return f"on [{start}, {end})"
    since, until = time_words(start, model), time_words(end, model)
    if end >= INTERVAL_MAX:
        return f"from {since} on"
    return f"from {since} to {until.removeprefix(since.partition(' ')[0] + ' ')}"


def period_words(period: tuple[int, int], model: Model) -> str:
    """Return a forbidden period as the pair that the user gave."""
    since, until = period
    is_endless = until >= INTERVAL_MAX and model.timescale
    return f"({time_words(since, model)}, {'for ever' if is_endless else time_words(until, model)})"


def _measured(term: Term, measure: Measure | None, model: Model) -> str:
    """Return a term that is known to be a date or a duration."""
    if not isinstance(term, int) or measure is None:
        return term_words(term, model)
    return time_words(term, model) if measure == "date" else duration_words(term, model)


def _in_real_time(term: Op, model: Model) -> str | None:
    """Word the constant of a sum or of a comparison as a date or a duration, if it is one."""
    *others, constant = term.args
    if not (others and isinstance(constant, int)):
        return None
    rest = add(*others)
    if (measure := measure_of(rest, model)) is None:
        return None
    if term.name == "add":
        sign = "+" if constant > 0 else "-"
        return f"{term_words(rest, model)} {sign} {duration_words(abs(constant), model)}"
    if term.name == "mod":
        return f"{_operand_words(rest, term, model)} % {duration_words(constant, model)}"
    if term.name not in _COMPARISONS or len(others) > 1:
        return None
    if isinstance(rest, Op) and isinstance(offset := rest.args[-1], int) and has_offset(rest):
        rest, constant = add(rest, -offset), constant - offset  # the offset may have been a date
    return f"{_operand_words(rest, term, model)} {_SYMBOLS[term.name]} {_measured(constant, measure, model)}"


def _listed(words: Iterable[str], separator: str = ", ") -> str:
    first = list(islice(words, _MOST_ITEMS + 1))
    return separator.join(first if len(first) <= _MOST_ITEMS else [*first[: _MOST_ITEMS - 1], "..."])


def _binding(operator: str) -> int:
    """Return how tightly an operator binds. As in Python, `&` and `|` need brackets around comparisons."""
    return {"add": 1, "sub": 1, "mul": 2}.get(operator, 0)


def _operand_words(operand: Term, outer: Op, model: Model) -> str:
    words = term_words(operand, model)
    if not (isinstance(operand, Op) and operand.name in _SYMBOLS):
        return words
    is_plain = outer.name in ("add", "sub", *_COMPARISONS)
    return words if is_plain and _binding(operand.name) > _binding(outer.name) else f"({words})"


def _optional_accessor(term: Op, model: Model) -> str | None:
    """`start_of(x)` of an optional interval is `if(present, start, 0)`."""
    match term:
        case Op("if", (str(test), str(name), absent)) if (field := field_of(name)) and field[1] != "present":
            if field_of(test) == (field[0], "present"):
                default = "" if absent == 0 else f", {term_words(absent, model)}"
                return f"{field[1]}_of({model.intervals[field[0]].name}{default})"
    return None


def _name_words(name: str, model: Model) -> str:
    if name in model.definitions:
        return _definition_words(model.definitions[name], model)
    if (field := field_of(name)) is None:
        return name.removeprefix("@")
    return f"{'presence' if field[1] == 'present' else field[1]}_of({model.intervals[field[0]].name})"


def _names(intervals: Iterable[int], model: Model) -> str:
    return _listed(model.intervals[x].name for x in intervals)


def _definition_words(definition: Definition, model: Model) -> str:
    match definition:
        case Lookup(index, entries):
            return f"[{_listed(term_words(entry, model) for entry in entries)}][{term_words(index, model)}]"
        case Index(term) | Alias(term):
            return f"({term_words(term, model)})" if isinstance(term, Op) else term_words(term, model)
        case Holds(rule):
            return _rule_text(rule, model)
        case FirstStart(intervals):
            return f"earliest_start({_names(intervals, model)})"
        case Neighbour(sequence, position, forward, column):
            member = model.intervals[sequence.intervals[position]].name
            return f"{column}_of_{'next' if forward else 'prev'}({sequence.name}, {member})"
        case LevelAt(profile, interval, side):
            return f"height_at_{side}({model.intervals[interval].name}, {_profile_words(profile, model)})"
    return repr(definition)


def _profile_words(profile: Profile, model: Model) -> str:
    def piece_words(piece: Piece) -> str:
        where = (
            time_words(piece.time, model) if piece.interval is None else model.intervals[piece.interval].name
        )
        return f"{_PIECES[piece.kind]}({where}, {term_words(piece.height, model)})"

    return _listed(map(piece_words, profile.pieces), " + ") or "0"


def _rule_text(rule: Rule, model: Model) -> str:
    if isinstance(rule, LevelLimit):
        return _limit_text(rule, model)
    if isinstance(rule, Forbidden) and rule.calendars:
        return _calendar_text(rule, model)
    if isinstance(rule, TimeLag) and rule.source.tag == MAX_DELAY:
        return _max_delay_text(rule, model)
    return f"{rule.source.tag or type(rule).__name__}({', '.join(_arguments(rule, model))})"


def _calendar_text(rule: Forbidden, model: Model) -> str:
    calendars = " and ".join(repr(calendar.name) for calendar in rule.calendars)
    verb = "fits in one opening of" if rule.what == "extent" else "works only in the hours of"
    return f"{model.intervals[rule.interval].name} {verb} {calendars}"


def _max_delay_text(rule: TimeLag, model: Model) -> str:
    precedence = f"{rule.after_side}_before_{rule.before_side}"
    limit = _measured(neg(rule.delay), "duration", model)
    return f"{precedence}({_names((rule.after, rule.before), model)}, max_delay={limit})"


def _limit_text(rule: LevelLimit, model: Model) -> str:
    least, most = ([] if limit is None else [term_words(limit, model)] for limit in (rule.least, rule.most))
    text = " <= ".join([*least, _profile_words(rule.profile, model), *most])
    if rule.during is not None:
        return f"{text} during {model.intervals[rule.during].name}"
    return text if rule.period is None else f"{text} {span_words(*rule.period, model)}"


def _arguments(rule: Rule, model: Model) -> list[str]:
    match rule:
        case TimeLag(before, after, delay=delay):
            # This one function names the later interval first.
            pair = (after, before) if rule.source.tag == "end_at_start" else (before, after)
            return [_names(pair, model), *([] if delay == 0 else [_measured(delay, "duration", model)])]
        case TimeWindow(interval, earliest, latest):
            dates = {"release_date": [earliest], "deadline": [latest]}.get(
                rule.source.tag, [earliest, latest]
            )
            return [_names([interval], model), *(_measured(date, "date", model) for date in dates)]
        case Forbidden(interval, _, periods):
            return [_names([interval], model), f"[{_listed(period_words(each, model) for each in periods)}]"]
        case Grouping(main, members):
            several = isinstance(rule, Alternative) and rule.cardinality > 1
            count = [f"cardinality={rule.cardinality}"] if isinstance(rule, Alternative) and several else []
            return [_names([main], model), f"[{_names(members, model)}]", *count]
        case Disjunctive(sequence, transitions):
            rows = _listed(f"[{_listed(_gap_words(gap, model) for gap in row)}]" for row in transitions or ())
            return [_names(sequence.intervals, model), *([f"transitions=[{rows}]"] if rows else [])]
        case Adjacent(sequence, first, second):
            return [_names((sequence.intervals[first], sequence.intervals[second]), model)]
        case SameOrder(one, two):
            return [one.name, two.name]
        case StateRule(timeline, interval):
            return [timeline.name, _names([interval], model), *_states(rule)]
    return [_names(rule.mentions(), model)]


def _gap_words(gap: int, model: Model) -> str:
    return "FORBIDDEN" if gap == FORBIDDEN and model.timescale else duration_words(gap, model)


def _states(rule: StateRule) -> list[str]:
    if isinstance(rule, Changeover):
        return [str(rule.before), str(rule.after)]
    if isinstance(rule, StateRange) and (rule.lo, rule.hi) != (0, INTERVAL_MAX):
        return [str(state) for state in dict.fromkeys((rule.lo, rule.hi))]
    return []
