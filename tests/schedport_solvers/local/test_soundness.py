"""Whatever else a model says, a schedule that the solver would print passes the checker."""

import os
from collections import Counter

from schedport_xcsp import constraints as c
from schedport_xcsp.domains import Domain
from schedport_xcsp.errors import Unsupported
from tests.schedport_solvers.local import random_models as models
from tests.schedport_solvers.local.random_models import terms
from tests.schedport_solvers.local.support import checked_cost, first_solution, translated

MODELS = 150 * int(os.environ.get("SCHEDPORT_LOCAL_SEEDS", "4"))
RELATIONS = ["le", "lt", "ge", "gt", "eq", "ne"]


def number(draft, depth):
    random = draft.random
    if depth == 0 or random.random() < 0.3:
        return random.choice(
            [random.randint(-2, 9), random.choice(draft.starts), random.choice([*draft.variables])]
        )
    name = random.choice(
        ["add", "add", "add", "sub", "mul", "max", "min", "if", "neg", "abs", "div", "mod", "dist"]
    )
    operands = [number(draft, depth - 1) for _ in range(1 if name in ("neg", "abs") else 2)]
    return f"{name}({','.join(map(str, [truth(draft, 0), *operands] if name == 'if' else operands))})"


def truth(draft, depth):
    random = draft.random
    if depth == 0 or random.random() < 0.3:
        return f"{random.choice(RELATIONS)}({number(draft, depth)},{number(draft, 1)})"
    name = random.choice(["or", "or", "or", "and", "imp", "not", "iff", "xor", "if"])
    return f"{name}({','.join(truth(draft, depth - 1) for _ in range({'not': 1, 'if': 3}.get(name, 2)))})"


def add_something(draft):
    random = draft.random

    def some(count):
        return terms(*(number(draft, random.choice([0, 0, 0, 1])) for _ in range(count)))

    condition = c.Condition(random.choice(RELATIONS), *some(1))
    origins = terms(*random.choices(draft.starts, k=3))
    rows = tuple(tuple(random.choice([None, 0, 1, 2, 3]) for _ in range(2)) for _ in range(4))
    others = [
        c.Sum(some(3), some(3), condition),
        c.Sum(some(2), (1, -2), c.Condition(random.choice(["in", "notin"]), Domain.of([-3, 0, 1, 2, 7]))),
        c.Count(some(3), some(1), condition),
        c.Extremum(random.choice(["minimum", "maximum"]), some(3), condition),
        c.Element(some(3), *some(1), condition, start_index=random.randint(0, 1)),
        c.MatrixElement((some(2), some(2)), *some(2), condition),
        c.Extension(some(2), rows, random.random() < 0.5),
        c.ChannelValue(some(2), *some(1)),
        c.AllDifferent(random.choice([origins, some(3)])),
        c.Ordered(some(3), random.choice(RELATIONS[:4]), some(2)),
        c.NoOverlap(random.choice([origins, some(3)]), some(3), random.random() < 0.5),
        c.Cumulative(origins, some(3), some(3), c.Condition(random.choice(["le", "lt"]), *some(1))),
        c.NoOverlapBoxes(tuple(zip(origins, some(3), strict=True)), tuple((x, 1) for x in some(3))),
    ]
    if random.random() < 0.15:
        test, name = (
            random.choice(["spare", "flag", "eq(flag,0)", truth(draft, 0)]),
            random.choice([*draft.variables]),
        )
        cases = [random.choice([f"eq({name},{number(draft, 1)})", truth(draft, 0)]) for _ in range(2)]
        draft.require(f"imp({test},{cases[0]})")
        draft.require(f"or({cases[1]},{test})")
    elif random.random() < 0.5:
        draft.require(truth(draft, 2))
    else:
        draft.constraints.append(random.choice(others))


def test_no_constraint_is_lost_on_the_way_to_the_outline():
    outcomes = Counter()
    for seed in range(MODELS):
        draft = models.Draft(seed, count=4)
        draft.random.choice(models.KINDS)(draft)
        draft.var("spare", -1, 2)
        draft.var("flag", 0, 1)
        for _ in range(draft.random.randint(1, 2)):
            add_something(draft)
        instance = draft.finish(draft.random.choice(models.OBJECTIVES))
        try:
            model = translated(instance)
        except Unsupported:
            continue
        solution = first_solution(model.outline, attempts=3)
        outcomes[solution is not None and checked_cost(model, solution) is not None] += 1
    assert min(outcomes[True], outcomes[False]) > MODELS / 10
