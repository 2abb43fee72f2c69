"""Tiny random instances of the families that minimise a makespan.

Each function returns a file's text and its optimum (None: no solution), found by trying every order.
"""

import json
from collections import Counter
from itertools import combinations, pairwise, permutations, product


def shortest(choices, arcs=(), capacities=None, releases=None, deadlines=None):
    """`choices[i]` lists the (duration, demands) of task i. A resource without a capacity has 1."""
    tasks, capacities, spans = range(len(choices)), capacities or {}, []
    orders = [o for o in permutations(tasks) if all(o.index(a) < o.index(b) for a, b in arcs)]
    for modes in product(*choices):
        if any(d and need > capacities.get(r, 1) for d, needs in modes for r, need in needs.items()):
            continue
        for order in orders:
            used, end = Counter(), {}
            for i in order:
                duration, needs = modes[i]
                start = max([(releases or {}).get(i, 0), *(end[a] for a, b in arcs if b == i)])
                while any(
                    used[r, t] + need > capacities.get(r, 1)
                    for r, need in needs.items()
                    for t in range(start, start + duration)
                ):
                    start += 1
                used.update(
                    {(r, t): need for r, need in needs.items() for t in range(start, start + duration)}
                )
                end[i] = start + duration
            if all(end[i] <= deadline for i, deadline in (deadlines or {}).items()):
                spans.append(max(end.values()))
    return least(spans)


def least(values):
    return min((value for value in values if value is not None), default=None)


def rows(*lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def dzn(**fields):
    def text(value):
        if isinstance(value, set):
            return "{" + ", ".join(map(str, value)) + "}"
        if isinstance(value, list) and value and isinstance(value[0], list):
            return "[|" + "|".join(", ".join(map(str, row)) for row in value) + "|]"
        return f"[{', '.join(map(text, value))}]" if isinstance(value, list) else str(value)

    return "".join(f"{name} = {text(value)};\n" for name, value in fields.items())


def numbers(rng, count, lo, hi):
    return [rng.randint(lo, hi) for _ in range(count)]


def matrix(rng, height, width, lo, hi):
    return [numbers(rng, width, lo, hi) for _ in range(height)]


def subset(rng, items, fewest=0):
    return sorted(rng.sample(list(items), rng.randint(fewest, len(items))))


def random_arcs(rng, count):
    return [arc for arc in combinations(range(count), 2) if rng.random() < 0.3]


def chains(lengths):
    """Return the task numbers of each job, and the arcs between them."""
    jobs = [range(sum(lengths[:j]), sum(lengths[: j + 1])) for j in range(len(lengths))]
    return jobs, [arc for job in jobs for arc in pairwise(job)]


def jobshop(rng):
    jobs, arcs = chains([2, *numbers(rng, rng.randint(0, 2), 1, 2)])
    machines, durations = numbers(rng, jobs[-1].stop, 0, 1), numbers(rng, jobs[-1].stop, 0, 5)
    releases = {job[0]: rng.choice([0, 0, 4]) for job in jobs}
    deadlines = {job[-1]: rng.randint(5, 12) for job in jobs if rng.random() < 0.4}
    entries = [
        {
            "durations": [durations[i] for i in job],
            "resources": [machines[i] for i in job],
            "releaseDate": releases[job[0]],
            "dueDate": deadlines.get(job[-1], -1),
        }
        for job in jobs
    ]
    choices = [[(d, {m: 1})] for m, d in zip(machines, durations, strict=True)]
    return json.dumps({"jobs": entries}), shortest(choices, arcs, releases=releases, deadlines=deadlines)


def flowshop(rng):
    n, m = rng.choice([(3, 2), (2, 3), (1, 2), (2, 1)])
    durations = matrix(rng, m, n, 0, 6)
    choices = [[(durations[k][j], {k: 1})] for j in range(n) for k in range(m)]
    return rows((n, m), *durations), shortest(choices, chains([m] * n)[1])


def openshop(rng):
    n, m = rng.choice([(3, 2), (2, 3), (1, 2)])
    durations = matrix(rng, n, m, 0, 6)
    choices = [[(durations[j][k], {k: 1, f"job{j}": 1})] for j in range(n) for k in range(m)]
    return rows((n, m), *durations), shortest(choices)


def _flexible(rng):
    jobs, arcs = chains(numbers(rng, rng.randint(1, 3), 1, 2))
    hosts = [subset(rng, range(1, 4), 1)[:2] for _ in range(jobs[-1].stop)]
    return jobs, arcs, hosts


def _fjs(rng, jobs, hosts):
    options = [{m: rng.randint(0, 5) for m in machines} for machines in hosts]
    words = [" ".join(map(str, [len(each), *(x for pair in each.items() for x in pair)])) for each in options]
    return options, rows((len(jobs), 3, 1.5), *([len(job), *(words[i] for i in job)] for job in jobs))


def flexible_jobshop(rng):
    jobs, arcs, hosts = _flexible(rng)
    options, text = _fjs(rng, jobs, hosts)
    return text, shortest([[(d, {m: 1}) for m, d in each.items()] for each in options], arcs)


def jobshop_setup(rng):
    jobs, arcs, hosts = _flexible(rng)
    options, text = _fjs(rng, jobs, hosts)
    n, gaps = len(hosts), rng.choice([[0, 1, 12], [3, 4]])
    setups = {m: [rng.choices(gaps, k=n) for _ in range(n)] for m in (1, 2, 3)}
    spans = []
    for order in permutations(range(n)):
        if all(order.index(a) < order.index(b) for a, b in arcs):
            for machines in product(*hosts):
                end, previous = {}, {}
                for i in order:
                    m = machines[i]
                    free = end[previous[m]] + setups[m][previous[m]][i] if m in previous else 0
                    end[i], previous[m] = max([free, *(end[a] for a, b in arcs if b == i)]) + options[i][m], i
                spans.append(max(end.values()))
    return text + rows(*setups[1], *setups[2], *setups[3]), min(spans)


def flexible_jobshop_scenarios(rng):
    jobs, arcs, hosts = _flexible(rng)
    machines = [m for each in hosts for m in each]
    options, _ = chains(list(map(len, hosts)))
    durations, weights = matrix(rng, 3, len(machines), 0, 5), numbers(rng, 3, 1, 3)
    first = rng.randint(1, 3)
    text = dzn(
        first_scen=first,
        last_scen=3,
        nbScenarios=3,
        weights=weights,
        no_mach=3,
        no_jobs=len(jobs),
        no_task=len(hosts),
        no_optt=len(machines),
        tasks=[f"{job.start + 1}..{job.stop}" for job in jobs],
        optts=[{o + 1 for o in each} for each in options],
        optt_mach=machines,
        optt_dur=durations,
    )
    return text, min(
        sum(
            weights[s] * shortest([[(durations[s][o], {machines[o]: 1})] for o in chosen], arcs)
            for s in range(first - 1, 3)
        )
        for chosen in product(*options)
    )


def _project(rng, most_modes, budgets):
    n = rng.randint(1, 4)
    arcs, capacities = random_arcs(rng, n), numbers(rng, 2, 3, 5)
    modes = [matrix(rng, rng.randint(1, most_modes), 3 + len(budgets), 0, 4) for _ in range(n)]
    later = [[b + 1 for a, b in arcs if a == i] for i in range(n)]
    text = f"jobs (incl. supersource/sink ): {n}\n- renewable : 2 R\n- nonrenewable : {len(budgets)} N\n"
    text += "- doubly constrained : 0 D\nPRECEDENCE RELATIONS:\n"
    text += rows(*([i + 1, len(modes[i]), len(later[i]), *later[i]] for i in range(n)))
    text += "REQUESTS/DURATIONS:\n"
    text += rows(*(["" if m else i + 1, m + 1, *row] for i in range(n) for m, row in enumerate(modes[i])))
    text += "RESOURCEAVAILABILITIES:\n" + rows(capacities + budgets)
    return text, least(
        shortest([[(row[0], dict(enumerate(row[1:3])))] for row in chosen], arcs, dict(enumerate(capacities)))
        for chosen in product(*modes)
        if all(sum(row[r] for row in chosen) <= budget for r, budget in enumerate(budgets, 3))
    )


def rcpsp(rng):
    return _project(rng, 1, [])


def mrcpsp(rng):
    return _project(rng, 3, numbers(rng, rng.randint(0, 2), 3, 8))


def mspsp(rng):
    n, skills = rng.randint(1, 4), [{1, 2}, set(subset(rng, [1, 2])), set(subset(rng, [1, 2]))]
    needs = [numbers(rng, n, 0, sum(k in known for known in skills)) for k in (1, 2)]
    durations, arcs = numbers(rng, n, 0, 4), random_arcs(rng, n)
    teams = [team for size in range(4) for team in combinations(range(3), size)]
    choices = []
    for t in range(n):
        able = [
            set(x) for x in teams if all(sum(k in skills[w] for w in x) >= needs[k - 1][t] for k in (1, 2))
        ]
        choices.append([(durations[t], dict.fromkeys(x, 1)) for x in able if not any(y < x for y in able)])
    later = [{b + 1 for a, b in arcs if a == t} for t in range(n)]
    text = dzn(n_skills=2, n_workers=3, has_skills=skills, n_tasks=n, d=durations, rr=needs, suc=later)
    return text, shortest(choices, arcs)


def laboratory(rng):
    machines, resources, choices, text = ["m1", "m2"], ["r1", "r2", "r3"], [], ""
    for t in range(rng.randint(1, 4)):
        duration, allowed, needed = rng.randint(0, 6), subset(rng, machines), subset(rng, resources)[:2]
        text += f"test('t{t}', {duration}, {allowed}, {needed}, 'fam1', 1).\n"
        choices.append([(duration, dict.fromkeys([m, *needed], 1)) for m in allowed or machines])
    text += "".join(f"embedded_board('{m}').\n" for m in machines)
    return text + "".join(f"resource('{r}', 1).\n" for r in resources), shortest(choices)
