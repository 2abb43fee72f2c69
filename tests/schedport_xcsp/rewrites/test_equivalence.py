"""Passes keep the solutions, one for one, and their objective. No solver takes part."""

import os
from collections import Counter

import pytest

from schedport_xcsp import rewrites
from schedport_xcsp.checker import objective_value
from tests.differential.enumeration import all_solutions
from tests.differential.forms import FORMS, is_long, random_instance

SEEDS = range(int(os.environ.get("SCHEDPORT_SEEDS", "8")))


def answers(instance, names):
    goal = instance.objective
    return Counter(
        (tuple(values[name] for name in names), goal and objective_value(goal, values))
        for values in all_solutions(instance)
    )


@pytest.mark.parametrize("decomposed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_the_plain_form_has_the_same_solutions(form, decomposed):
    passes = [*rewrites.plain_form(lambda constraint, draft: decomposed), rewrites.mention_variables]
    if form in ("comparison", "logic", "nested", "scheduling"):
        passes.append(rewrites.avoid_tables(range(9, 100)))
    else:
        passes.remove(rewrites.shallow_formulas)
    # Long lists, or the split formulas of a decomposition, give more variables than enumeration can take.
    for seed in (seed for seed in SEEDS if not is_long(seed)):
        original = random_instance(form, seed)
        rewritten = rewrites.apply_passes(original, passes)
        assert original.variables.items() <= rewritten.variables.items()
        assert answers(rewritten, original.variables) == answers(original, original.variables), seed


@pytest.mark.parametrize("form", [form for form in FORMS if form.startswith("objective")])
def test_a_bound_keeps_the_solutions_that_are_at_least_as_good(form):
    for seed in SEEDS:
        original, bound = random_instance(form, seed), seed % 4
        sign = 1 if original.objective.minimize else -1
        expected = {key for key in answers(original, original.variables) if sign * key[1] <= sign * bound}
        assert set(answers(rewrites.with_bound(original, bound), original.variables)) == expected


@pytest.mark.parametrize(
    "form", [form for form in FORMS if form.startswith("objective") and "large" not in form]
)
def test_a_named_objective_has_the_same_values(form):
    for seed in (seed for seed in SEEDS if not is_long(seed)):
        original = random_instance(form, seed)
        named = rewrites.apply_passes(original, [rewrites.normal_terms, rewrites.named_objective])
        assert named.objective.terms[0] in named.variables
        assert answers(named, original.variables) == answers(original, original.variables), seed
