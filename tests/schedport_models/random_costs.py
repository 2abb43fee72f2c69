"""Tiny random instances of the families that minimise a cost.

Each function returns a file's text and its optimum (None: no solution). The optimum comes from the problem's
statement alone, with none of the dominance or symmetry rules that the models use.
"""

from functools import cache
from itertools import combinations, pairwise, permutations, product

from tests.schedport_models.random_schedules import dzn, least, matrix, numbers, random_arcs, rows, subset


def aircraft_landing(rng):
    n = rng.randint(1, 4)
    kinds, gaps, penalties = numbers(rng, n, 0, 1), matrix(rng, 2, 2, 1, 4), matrix(rng, 2, 2, 0, 300)
    times = [(rng.randint(0, 3), rng.randint(3, 5), rng.randint(5, 9)) for _ in range(n)]
    gap = [[gaps[a][b] for b in kinds] for a in kinds]
    text = rows((n, 0), *([0, *times[i], *(p / 100 for p in penalties[kinds[i]]), *gap[i]] for i in range(n)))
    return text, least(
        sum(penalties[kinds[i]][x[i] > times[i][1]] * abs(x[i] - times[i][1]) for i in range(n))
        for x in product(*(range(first, last + 1) for first, _, last in times))
        if all(x[i] + gap[i][j] <= x[j] or x[j] + gap[j][i] <= x[i] for i, j in combinations(range(n), 2))
    )


def bacp(rng):
    n, periods = rng.randint(1, 6), rng.randint(1, 3)
    loads, arcs = numbers(rng, n, 0, 6), random_arcs(rng, n)[:2]
    light, heavy, few, many = rng.randint(0, 2), rng.randint(8, 20), rng.randint(0, 1), rng.randint(2, 5)
    text = dzn(
        n_courses=n,
        n_periods=periods,
        load_per_period_lb=light,
        load_per_period_ub=heavy,
        courses_per_period_lb=few,
        courses_per_period_ub=many,
        course_load=loads,
    )
    peaks = []
    for x in product(range(periods), repeat=n):
        taught = [[loads[c] for c in range(n) if x[c] == p] for p in range(periods)]
        within = all(few <= len(each) <= many and light <= sum(each) <= heavy for each in taught)
        if within and all(x[a] < x[b] for a, b in arcs):
            peaks.append(max(map(sum, taught)))
    return text + "".join(f"constraint prerequisite({b + 1}, {a + 1});\n" for a, b in arcs), least(peaks)


def bus_scheduling(rng):
    shifts = [[0, 1], [1, 2], [3, 4], *(subset(rng, range(5), 1) for _ in range(rng.randint(0, 6)))]
    return rows((5, len(shifts), 0), *([1, len(shift), *shift] for shift in shifts)), least(
        size
        for size in range(6)
        for chosen in combinations(shifts, size)
        if sorted(piece for shift in chosen for piece in shift) == [0, 1, 2, 3, 4]
    )


def cyclic_rcpsp(rng):
    n, capacity = rng.randint(3, 4), rng.randint(2, 4)
    needs = [0, *numbers(rng, n - 2, 0, 3), 0]
    arcs = [[1, 2, 2, 0], *([*numbers(rng, 2, 1, n), rng.randint(0, 2), rng.randint(0, 2)] for _ in range(2))]
    horizon, costs = sum(arc[2] for arc in arcs), []
    for s, k in product(product(range(horizon + 1), repeat=n - 1), product(range(n + 1), repeat=n - 2)):
        s, k = (0, *s), (0, *k, max(k))
        unrolled = [s[i] - k[i] * s[-1] for i in range(n - 1)]
        span = max(unrolled) - min(unrolled) + 1
        if (
            span <= horizon
            and all(start < s[-1] for start in s[1:-1])
            and all(k[i - 1] + (s[i - 1] + lag > s[j - 1]) <= k[j - 1] + far for i, j, lag, far in arcs)
            and all(sum(needs[i] for i in range(n) if s[i] == t) <= capacity for t in s)
        ):
            costs.append(s[-1] * horizon + span)
    text = dzn(n_res=1, rcap=[capacity], n_tasks=n, rreq=[[need] for need in needs], n_prec=3, prec=arcs)
    return text, least(costs)


def echelon_stock(rng):
    parents = rng.choice([{}, {0: 1, 1: 2}, {0: 2, 1: 2}, {0: 2, 1: 3, 2: 3}])
    n, periods = len(parents) + 1, 3
    demands = matrix(rng, n - len(set(parents.values())), periods, 0, 2 if n < 4 else 1)
    holding, ordering = numbers(rng, n, 0, 4), numbers(rng, n, 0, 9)

    def cost(plans):
        i = len(plans)
        if i == n:
            return 0
        children = [plans[child] for child, parent in parents.items() if parent == i]
        out = list(map(sum, zip(*children, strict=True))) if children else demands[i]
        totals = []
        for x in product(range(sum(out) + 1), repeat=periods):
            stock = [sum(x[: t + 1]) - sum(out[: t + 1]) for t in range(periods)]
            if min(stock) >= 0 and sum(x) == sum(out):
                totals.append(holding[i] * sum(stock) + ordering[i] * sum(map(bool, x)) + cost([*plans, x]))
        return min(totals)

    arcs = [(parent, child) for child, parent in parents.items()]
    return rows((n, periods), *arcs, holding, ordering, *demands), cost([])


def lot_sizing(rng):
    periods, items = rng.randint(3, 6), rng.randint(1, 3)
    orders = sorted({(rng.randrange(items), rng.randint(1, periods - 1)) for _ in range(rng.randint(1, 5))})
    change = [[0 if a == b else rng.choice([1, 3, 20]) for b in range(items)] for a in range(items)]
    stocking = numbers(rng, items, 0, 3)
    flags = [[int((item, t) in orders) for t in range(periods)] for item in range(items)]
    costs = []
    for made in permutations(range(periods), len(orders)):
        plan = sorted(zip(made, orders, strict=True))
        if all(t <= due for t, (_, due) in plan):
            changes = sum(change[a][b] for a, b in pairwise(item for _, (item, _) in plan))
            costs.append(changes + sum(stocking[item] * (due - t) for t, (item, due) in plan))
    return dzn(Periods=periods, Items=items, Demands=flags, StockingCosts=stocking, SetupCosts=change), least(
        costs
    )


def nursing_workload(rng):
    zones = [numbers(rng, rng.randint(1, 3), 1, 9) for _ in range(rng.randint(1, 2))]
    nurses, few, many, limit = rng.randint(1, 4), rng.randint(0, 1), rng.randint(2, 3), rng.randint(9, 25)
    patients, costs = [(z, acuity) for z, zone in enumerate(zones) for acuity in zone], []
    for x in product(range(nurses), repeat=len(patients)):
        teams = [[p for p, own in zip(patients, x, strict=True) if own == nurse] for nurse in range(nurses)]
        loads = [sum(acuity for _, acuity in team) for team in teams]
        if max(loads) <= limit and all(few <= len(t) <= many and len({z for z, _ in t}) < 2 for t in teams):
            costs.append(sum(load * load for load in loads))
    return rows((len(zones), nurses), (few, many, limit), *([len(z), *z] for z in zones)), least(costs)


def rehearsal(rng):
    n = rng.randint(1, 5)
    durations, flags = numbers(rng, n, 1, 5), matrix(rng, 5, n, 0, 1)
    flags[0][0] = 1

    def waiting(order, plays):
        on = [k for k, piece in enumerate(order) if plays[piece]] or [0]
        return sum(durations[piece] for piece in order[on[0] : on[-1]] if not plays[piece])

    text = dzn(num_pieces=n, num_players=5, duration=durations, rehearsal=flags)
    return text, min(sum(waiting(order, plays) for plays in flags) for order in permutations(range(n)))


def ttpv(rng):
    n = rng.choice([4, 6])
    host = {frozenset(pair): rng.choice(pair) for pair in combinations(range(n), 2)}
    games = list(host)
    rounds = [r for r in combinations(games, n // 2) if len(frozenset().union(*r)) == n]
    seasons = [s for s in combinations(rounds, n - 1) if len({game for r in s for game in r}) == len(games)]

    @cache
    def travel(team, venues):
        pattern = "".join("H" if venue == team else "A" for venue in venues)
        if "HHHH" in pattern or "AAAA" in pattern:
            return None
        return sum(min(abs(a - b), n - abs(a - b)) for a, b in pairwise([team, *venues, team]))

    totals = []
    for order in (order for season in seasons for order in permutations(season)):
        trips = [travel(team, tuple(host[g] for r in order for g in r if team in g)) for team in range(n)]
        totals.append(None if None in trips else sum(trips))
    flags = [[1 if host.get(frozenset((i, j))) == i else 2 for j in range(n)] for i in range(n)]
    return dzn(nbTeams=n, pv=flags), least(totals)
