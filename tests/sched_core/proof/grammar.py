"""Small models as text: a template for each use of each construct, and ways to fill them in.

In a template, `$a $b $c` are different intervals, `$n` is a small integer of either sign, `$k` one of 0 or
more, `$E` an expression, `$C` a constraint, `$F` a cumulative function and `$M` a transition matrix. `seq`
and `rev` are sequences of the first three intervals, and `f` is a state function.
"""

import re
from math import prod

from tests.sched_core.proof.comparison import Case
from tests.sched_core.proof.definitions import placements

MOST_SCHEDULES = 300

PRECEDENCES = [
    f"{x}_{how}_{y}" for x in ("start", "end") for how in ("at", "before") for y in ("start", "end")
]

CONSTRAINTS = {
    "precedence": [
        *(f"{name}($a, $b, $n)" for name in PRECEDENCES),
        "end_before_start($a, $b, z)",
        "chain([$a, $b, $c], [$n, $k])",
        *(f"{name}($a, $b, $n, max_delay=2)" for name in PRECEDENCES if "before" in name),
        "end_before_start($a, $b, -1, z)",
        "chain([$a, $b, $c], [-1, 0], max_delay=$k)",
        "chain([$a, $b, $c], max_delay=[None, z])",
        "chain([$a])",
        "strict_chain([$a, $b, $c], $n)",
    ],
    "alternative": [
        "alternative($a, [$b, $c])",
        "alternative($a, [$b, $c], 2)",
        "alternative($a, [$b])",
        "alternative($a, [])",
        "alternative($a, [$b, $c]), SeqNoOverlap([a, b, c])",
        "alternative(a, [b, c]), pulse(b, 2) + pulse(c, $k) + pulse(d, 1) <= 2",
        "alternative(a, [b, c]), pulse(b, z) + pulse(c, 1) + pulse(a, 1) + pulse(d, 1) <= 2",
        "alternative(a, [b, c]), SeqNoOverlap([b, c, d])",
        "alternative(a, [b, c]), disjunctive([b, c, d], $M)",
        "alternative(a, [b, c], 2), SeqNoOverlap([b, c, d])",
        "alternative(a, [b, c]), 3 * presence_of(b) + $n * presence_of(c) + presence_of(d) <= z + 1",
        "alternative(a, [b, c, d]), 2 * presence_of(b) + presence_of(d) > z, pulse(b, 2) + pulse(c, 3) <= 2",
        "alternative(a, [b, c]), alternative(d, [c]), 2 * presence_of(b) - presence_of(c) < start_of(d)",
        "alternative(a, [b, c]), alternative(d, [c])",
        "alternative(a, [b, c]), alternative(c, [d])",
        "alternative(a, [b, c]), SeqNoOverlap([b, d]), SeqNoOverlap([c])",
        "alternative(a, [b, c]), disjunctive([b, d], $M), disjunctive([d, c]), pulse(c, 2) <= z",
    ],
    "grouping": ["span($a, [$b, $c])", "span($a, [$b])", "span($a, [])", "synchronize($a, [$b, $c])"],
    "no_overlap": [
        "SeqNoOverlap(seq)",
        "SeqNoOverlap([$a])",
        "SeqNoOverlap(seq, zero_ignored=True)",
        "SeqNoOverlap(seq, $M)",
        "SeqNoOverlap(rev, TransitionMatrix($M), zero_ignored=True)",
        "SeqNoOverlap(seq, $M, True)",
        "SeqNoOverlap(rev, $M, True, True)",
        "SeqNoOverlap(seq, $M, True), total_setup_time(seq) <= z",
        "no_overlap_pairwise([$a, $b, $c])",
        "disjunctive([$a, $b, $c], $M)",
        "SeqNoOverlap(seq, $M), end_before_start($a, $b, $k), start_before_start($b, $c, 2)",
    ],
    "sequence": [
        "first(seq, $a)",
        "last(seq, $a)",
        "before(seq, $a, $b)",
        "previous(seq, $a, $b)",
        "SeqNoOverlap(seq), previous(seq, $a, $b)",
        "same_sequence(seq, [$a, $b])",
        "same_sequence(seq, rev, [a, b, c], [$a, $b, $c])",
        "SeqNoOverlap(seq), same_sequence(seq, rev, [a, b], [$a, $b])",
        "same_common_subsequence(seq, rev), previous(seq, $a, $b)",
        "same_common_subsequence(seq, rev, [a, b], [$a, $b])",
        "SeqNoOverlap(seq), same_common_subsequence(seq, rev, [a, b, c], [$a, $b, $c])",
    ],
    "bounds": [
        "release_date($a, $k)",
        "deadline($a, $k + 1)",
        "time_window($a, z, 3)",
        "$a >= $k",
        "$a > z",
        "$a <= 2",
        "$a < 3",
    ],
    "forbidden": [f"forbid_{what}($a, [($k, 3), (4, 5)])" for what in ("start", "end", "extent")],
    "presence": [
        "presence_implies($a, $b)",
        "presence_or($a, $b)",
        "presence_xor($a, $b)",
        "presence_or_all($a, $b, $c)",
        "all_present_or_all_absent([$a, $b, $c])",
        "at_least_k_present([$a, $b, $c], $k)",
        "at_most_k_present([$a, $b, $c], z)",
        "exactly_k_present([$a, $b, $c], $k)",
        "if_present_then($a, $C)",
        "if_present_then($a, [$C, $C])",
        "presence_of($a) == presence_of($b)",
        "presence_of($a) == $k",
    ],
    "overlap": ["must_overlap($a, $b)", "overlap_at_least($a, $b, $k)", "overlap_at_least($a, $b, 0)"],
    "levels": [
        "pulse($a, 1) + pulse($b, 2) + pulse($c, 1) <= 2",
        "sum([pulse($a, 2), pulse($b, $k)]) < z",
        "pulse($a, 3) <= 2",
        "pulse(($k, 3), 1) + pulse($a, 1) + pulse($b, 2) <= 2",
        "pulse($a, 2) + pulse($b, 1) - pulse(-1, 2, 2) - pulse(range(2, 9), z) <= 0",
        "pulse((1, 3), (0, 1)) + pulse($a, 1) - pulse((2, 2), 5) - pulse((1, 2), 2) >= 0",
        "SeqCumulative([$a, $b, $c], [1, z, 2], 2)",
        "SeqCumulative([], [], $n)",
        "$F <= $k",
        "$F >= $n",
        "$F > z",
        "step_at(0, 1) - step_at_start($a, 2) + step_at_end($b, (1, 2)) >= 0",
        "cumul_range($F, -1, 2)",
        "always_in(pulse(a, 1) + pulse(b, 1) + pulse(c, 1), (0, 3), 0, 2)",
        "always_in(pulse(a, 1) + pulse(b, 2) + pulse(c, 2), (0, 3), $k, 3)",
        "always_in($F, $a, $n, 2)",
        "always_in($F, ($k, 3), 1, 2)",
        "always_in(pulse($a, 1) + pulse($b, 1), (1, 3), 1, z)",
    ],
    "mixing": [
        "$E <= $E",
        "$E == $E",
        "expr_max(3 * start_of(a) - 4, $n - 2 * start_of(a)) + start_of(b) <= z",
        "expr_max(2 * start_of($a) - 2, 4 - 2 * end_of($b)) + expr_min(3 * z, 3) <= 2 + $k",
        "$E != z",
        "presence_of(seq[z])",
        "z + (end_of($a) > start_of($b)) <= start_of($c)",
        "z == $E",
        "z == abs(end_of($a) - 2)",
        "z == mod(end_of($a), 2)",
        "z == div(start_of($a), 2)",
        "element([1, end_of($a), 3], z) == end_of($b)",
        "element([1, 2], start_of($a)) >= 0",
        "$E > $k",
        "z + 1 < $E",
        "If($C, Then=$C)",
        "If($E >= 1, Then=[$C, $C], Else=$C)",
        "Not($C)",
        "($C) | ($C)",
        "iff($C, $C)",
        "AllDifferent([start_of($a), end_of($b), start_of($c)])",
        "AllDifferent([start_of($a), end_of($b), start_of($a) + 3, z - 2, 6 + length_of($c)])",
        "Increasing([start_of($a), z, end_of($b)])",
        "Table(scope=[start_of($a), end_of($b), z], supports=[(0, 1, 0), (1, 2, 1), (0, 0, 2), (2, 2, 2)])",
        "Count([start_of($a), end_of($b), z], value=1) == 1",
        "Sum([z, z]) <= end_of($a)",
        "end_of($a) in {1, 3}",
        "If(start_of($a) in {0, 2}, Then=[end_of($b) in {1, 3}, z not in {0, 1}])",
        "end_of($a) not in range(1, 3)",
    ],
}

# These cannot be negated, so `$C` never stands for them.
STATE_CONSTRAINTS = [
    "always_equal(f, $a, 0), always_equal(f, $b, 1), requires_state($c, f, 0)",
    "always_equal(f, $a, 1, True, True), always_equal(f, $b, 1, True, True), always_equal(f, $c, $s)",
    "always_equal(f, $a, $s, True), always_constant(f, $b, False, True), always_equal(f, $c, $s)",
    "always_constant(f, $a), always_equal(f, $b, 0), always_equal(f, $c, 1)",
    "always_in(f, $a, 0, 1), always_equal(f, $b, 0), always_equal(f, $c, 1)",
    "always_in(f, $a, 1, 2), always_in(f, $b, 0, $s), always_constant(f, $c)",
    "always_in(f, $a, 0, 1, is_start_aligned=True), always_constant(f, $b), always_in(f, $c, 2, 2)",
    "always_no_state(f, $a), always_equal(f, $b, $s), always_in(f, $c, 0, 1)",
    "sets_state($a, f, 0, 1), always_equal(f, $b, $s), always_constant(f, $c)",
    "always_equal(f, ($k, 3), $s), always_equal(f, $a, 1), always_no_state(f, $b)",
    "always_no_state(f, (2, 3)), always_constant(f, $a), requires_state(range(-1, 1), f, $s)",
    "always_constant(f, (1, 4), True), always_equal(f, $a, 0), always_equal(f, $b, $s)",
    "always_in(f, (2, 4), 1, 2), always_in(f, $a, 0, $s), if_present_then($b, always_no_state(f, (0, 1)))",
    "sets_state((1, 2), f, $s, 1), always_equal(f, $a, $s)",
    "sets_state($a, f, None, $s), sets_state($b, f, $s, 0)",
    "if_present_then($a, always_equal(f, $b, 0)), always_equal(f, $c, 1)",
    "always_equal(f, $a, 0) | always_no_state(f, $b), always_equal(f, $c, 1)",
]

STATE_FUNCTIONS = [
    "StateFunction('f')",
    "StateFunction('f', initial_state=1, states=[0, 1])",
    "StateFunction('f', [[0, 1], [2, 0]])",
    "StateFunction('f', [[1, 1], [0, 0]], initial_state=0)",
    "StateFunction('f', [[0, 0, 1], [-1, 0, 1], [-1, -1, 0]], initial_state=0)",
]

EXPRESSIONS = {
    "accessors": [
        *(f"{field}_of($a, $n)" for field in ("start", "end", "size", "length")),
        "start_of($a)",
        "presence_of($a)",
        "presence_time($a) * (start_time($a) + 2 * end_time($a))",
        "end_of(seq[z], 5)",
    ],
    "aggregates": [
        "count_present([$a, $b, $c])",
        "earliest_start([$a, $b, $c], $n)",
        "latest_end([$a, $b], $n)",
        "makespan([$a, $b, $c])",
        "makespan([])",
        "span_length([$a, $b, $c], $n)",
        "overlap_length($a, $b, $n)",
        "overlap_length($a, ($k, 3), $n)",
        "overlap_length(range(1, 2), $a)",
        "expr_min($E, $E, 2)",
        "expr_max($E, $E)",
    ],
    "costs": [
        "tardiness($a, $k)",
        "tardiness([$a, $b], [z, 2], [2, $n])",
        "tardiness(makespan([$a, $b]), $k)",
        "earliness($a, 3, $n)",
        "earliness([$a, $b], z + 2)",
        "count_late($a, $k)",
        "count_late([$a, $b, $c], [2, z, $k], [1, 2, 3])",
        "total_setup_time(seq, $M)",
        "total_setup_cost(rev, [[1, -2], [3, 0]])",
        "piecewise_linear($a, [(2, 1)], -2, 3)",
        "piecewise_linear($a, [(0, 5), (1, 2), (2, 1), (3, 1)], -3, 1)",
        "piecewise_linear(start_of($a) + z, [(0, 0), (2, 2)], 1, 2)",
        "piecewise_linear(start_of($a) + z, [(0, 2), (2, 0)], -2, -1)",
        "piecewise_linear($a, [(1, 0), (1, 4), (3, 0), (3, -1), (4, 1)], $n, $n)",
        "piecewise_linear(end_of($a) + z, [(1, 0), (3, 4), (4, 4)], $n, $n)",
        "soft($C, 3)",
        "soft([deadline($a, 2), end_before_start($a, $b), forbid_start($c, [(1, 2)])], z + 1)",
        "kpi('late', tardiness($a, $k))",
    ],
    "sequence_expr": [
        *(
            f"{f}_of_{way}(seq, $a, 7, $n)"
            for f in ("type", "start", "end", "size", "length")
            for way in ("next", "prev")
        ),
        "next_arg(rev, $a)",
        "next_arg(seq, $a, 3) + 4 * prev_arg(seq, $b, 3)",
    ],
    "element": [
        "element([3, 1, 4], z)",
        "element([start_of($a), z, 4], end_of($b))",
        "ElementArray([2, 2])[start_of($a)]",
        "ElementArray([5, 3])[next_arg(seq, $a, 1, 2)]",
        "cp_array([5, 3, 1])[end_of($a)] + 1",
        "element2d([[1, 2], [3, 4], [5, 6]], start_of($a), z)",
        "ElementMatrix([[1, 2, 3], [4, 5, 6]], [7, 8], 9)[1, next_arg(seq, $a)]",
        "ElementMatrix([[1, 2, 3], [4, 5, 6]], 7, 9)[z, next_arg(seq, $a, 0)]",
    ],
    "levels": ["height_at_start($a, $F, $n)", "height_at_end($a, $F)"],
    "mixing": [
        "$E + $E",
        "$E - z",
        "2 - 3 * $E",
        "z * $E",
        "abs($E - 2)",
        "div(start_of($a) - 2, z)",
        "mod(end_of($a) - 2, z)",
        "div($E, 2)",
        "(z + 1) - end_of($a)",
        "Sum([start_of($a), 2 * end_of($b), z, 3, length_of($c)])",
        "dot([end_of($a), z, presence_of($b)], [2, -1, 3])",
        "Maximum([end_of($a), end_of($b), z]) - Minimum([start_of($c), 1])",
        "max(start_of($a), z + 1)",
        "ift(start_of($a) >= 1, $E, $E)",
        "($C) + 1",
    ],
}

FILLERS = {
    "n": ["0", "1", "-1", "2"],
    "k": ["1", "0", "2"],
    "s": ["0", "1"],
    "M": [
        "[[0, 1, 2], [0, 0, 1], [1, 0, 0]]",
        "[[1, 0, 3], [0, 0, 0], [3, 0, 0]]",
        "[[0, 0, 1], [1, 0, 0], [0, 1, 0]]",
        "[[0, -1, 0], [0, 0, 1], [-1, 0, 0]]",
        "[[0, 0, 0], [0, 0, 0], [0, 0, 0]]",
    ],
    "F": [
        "(pulse($a, 1) + pulse($b, 2))",
        "(pulse($a, z) - pulse($b, 1))",
        "(step_at_start($a, 1) + step_at_end($b, -1) + step_at(2, 1))",
        "CumulFunction([step_at_end($a, z), pulse($c, height_min=0, height_max=2)])",
        "(step_at(0, 2) - step_at_start($b, (1, 2)) + pulse($c, 1))",
    ],
}

PLAIN_EXPRESSIONS = [t for topic, group in EXPRESSIONS.items() for t in group if not re.search(r"\$[EC]", t)]
SINGLE = (
    r"^alternative.*\), |\$[EC]|\), [a-zA-Z_]+\(.*\)$|\), pulse|\), total"
    r"| in |AllDifferent|Increasing|Table|Count|Sum"
)
PLAIN_CONSTRAINTS = [t for group in CONSTRAINTS.values() for t in group if not re.search(SINGLE, t)]
SETUP = {"seq": "seq = SequenceVar([a, b, c])", "rev": "rev = SequenceVar([c, b, a], [1, 0, 1])"}

PROFILES = {
    "fixed": [{"size": 1}, {"size": 2}, {"size": 1}, {"size": 1}],
    "optional": [{"size": n, "optional": True} for n in (2, 1, 2, 1)],
    "variable": [
        {"size": (1, 2)},
        {"size": 1, "optional": True},
        {"size": (1, 2), "optional": True},
        {"size": 1},
    ],
    "zero": [{"size": 0}, {"size": (0, 2)}, {"size": (0, 1), "optional": True}, {"size": 0}],
    "modes": [{"size": (1, 2)}, {"size": 1, "optional": True}, {"size": 2, "optional": True}, {"size": 1}],
    "unit": [{"size": 1}] * 4,
    "optional zero": [{"size": size, "optional": True} for size in ((0, 1), 0, (0, 1), 1)],
}

INTERVALS = [
    *(
        {"start": start, "size": size}
        for size in (1, 2, 0, (0, 1), (1, 2))
        for start in ((0, 2), (1, 3), (0, 1))
    ),
    {"start": 1, "size": (0, 2)},
    {"start": (0, 2), "end": 2},
    {"start": (0, 3), "end": (2, 3)},
    {"start": range(0, 4, 2), "length": (1, 2), "size": (0, 2)},
    {"start": (0, 2), "size": "z"},
    {"start": "z", "size": 1},
    {"start": (0, 2), "end": "z"},
    {"start": (0, 2), "size": 1, "intensity": [(0, 2), (1, 0), (2, 1)], "granularity": 2},
    {
        "start": (0, 1),
        "size": (0, 1),
        "end": (0, 3),
        "intensity": [(1, 1), (2, 0)],
        "intensity_rule": "exact",
    },
]


def filled(template, pick):
    """`pick` chooses one item of a list."""
    names = ["a", "b", "c"]
    roles = {role: names.pop(names.index(pick(names))) for role in "abc"} if "$" in template else {}
    holes = {**FILLERS, "E": PLAIN_EXPRESSIONS, "C": PLAIN_CONSTRAINTS}

    def filler(match):
        if match[1] in roles:
            return roles[match[1]]
        text = filled(pick(holes[match[1]]), pick)
        return f"({text})" if match[1] in "EC" else text

    return re.sub(r"\$(\w)", filler, template)


def case_of(specs, constraints, objective, pick):
    """Declare just what the text uses."""
    words = set(re.findall(r"\w+", " ".join([*constraints, objective or ""])))
    setup = [line for name, line in SETUP.items() if name in words]
    used = words | ({"a", "b", "c"} if setup else {"a"})
    setup += [f"f = {pick(STATE_FUNCTIONS)}"] if "f" in words else []
    return Case(
        {name: spec for name, spec in zip("abcd", specs, strict=True) if name in used},
        constraints,
        objective,
        setup,
    )


def profiles_for(template):
    """Two of the profiles matter only where they have a lowering of their own."""
    special = {"modes": "alternative", "unit": "always_in|previous|SeqNoOverlap.seq.*True"}
    return [name for name in PROFILES if re.search(special.get(name, ""), template)]


def case_for(template, profile, pick, is_expression=False):
    latest = 3 if "Overlap" in template or "disjunctive" in template or "chain" in template else 2
    specs = [{"start": (0, latest), **spec} for spec in PROFILES[profile]]
    if re.search(r"\bd\b", template):
        specs = [{**spec, "start": (0, 2)} for spec in specs]
    text = filled(template, pick)
    return case_of(specs, [] if is_expression else [text], text if is_expression else None, pick)


def _keep_small(case, pick):
    """Fix starts until brute force has few enough schedules to try."""

    def count(spec):
        return len(list(placements(**spec, known={"z": 2})))

    for spec in sorted(case.intervals.values(), key=count, reverse=True):
        if prod(map(count, case.intervals.values())) * (4 if case.uses_z else 1) > MOST_SCHEDULES:
            spec["start"] = pick([1, 0, 2])


def mixed_case(pick):
    """Any intervals, up to three constraints of any kind, perhaps an objective, in any encoding."""
    specs = [{**pick(INTERVALS), "optional": pick([False, True])} for _ in range(3)]
    specs.append({"start": (0, 1), "size": pick([1, 2]), "optional": pick([False, True])})
    topics = [*CONSTRAINTS.values(), STATE_CONSTRAINTS]
    constraints = [filled(pick(pick(topics)), pick) for _ in range(pick([2, 1, 3]))]
    objective = filled(pick(pick(list(EXPRESSIONS.values()))), pick) if pick([False, True]) else None
    case = case_of(specs, constraints, objective, pick)
    _keep_small(case, pick)
    case.encoding, case.maximize = pick(["auto", "global", "pairwise", "cumulative"]), pick([False, True])
    return case
