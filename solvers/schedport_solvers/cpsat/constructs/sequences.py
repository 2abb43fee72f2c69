"""No-overlap, and the other rules on the order of a sequence.

`orders` says what it means to come before, `setups` posts transition times, `successions` builds circuits,
and `neighbours` has the values that depend on them.
"""

from collections import defaultdict

from sched_model.constructs.sequences import Adjacent, Disjunctive
from sched_model.formulas import formula
from schedport_solvers.cpsat.affine import FALSE, constant
from schedport_solvers.cpsat.constructs import setups, shared_orders
from schedport_solvers.cpsat.constructs.base import Context, described
from schedport_solvers.cpsat.constructs.orders import order_of
from schedport_solvers.cpsat.constructs.successions import circuit_of
from schedport_solvers.cpsat.scheduling.tasks import Task


def post(out: Context) -> None:
    """Post every rule on a sequence."""
    machines = [(rule, order_of(out, rule.sequence)) for rule in out.survey.machines]
    setups_of = [
        setups.Setups(out, rule, rule.transitions, order)
        for rule, order in machines
        if rule.transitions and len(order.possible) > 1 and any(rule is each for each in order.machines)
    ]
    shared_orders.post(out)  # before the setups, which can then use its literals
    for each in setups_of:
        each.post()
    for rule, order in machines:
        if not rule.transitions:
            _machine(out, rule)
        elif rule.zero_ignored and order.instants:
            _machine(out, rule)
            out.spend(5 * len(order.members) ** 2, described(rule))
            out.encoder.require(formula(rule, out.model))
    for adjacent in out.model.rules(Adjacent):
        _adjacent(out, adjacent)


def _machine(out: Context, rule: Disjunctive) -> None:
    """Post the no-overlap without its transitions."""
    modes: dict[int | None, list[Task]] = defaultdict(list)
    for x in rule.sequence.intervals:
        placed = out.placements[x]
        task = placed.task()
        if rule.zero_ignored and placed.may_be_empty:
            runs = out.sat.all_of([placed.present, out.sat.holds(placed.length, "gt", 0)])
            task = task._replace(present=runs)
        if task.present != FALSE:
            modes[out.sole_main(x)].append(task)
    tasks = modes.pop(None, [])
    for main, members in modes.items():
        assert main is not None
        tasks.append(members[0] if len(members) == 1 else _merged(out, main, members))
    out.timeline.no_overlap(tasks)


def _merged(out: Context, main: int, members: list[Task]) -> Task:
    """Several ways to do one activity on a machine are one task, which is there before the way is chosen."""
    present = out.sat.any_of(member.present for member in members)
    task = out.placements[main].task()._replace(present=present)
    one = constant(1)
    out.timeline.merge((task, one), [(member, one) for member in members])
    return task


def _adjacent(out: Context, rule: Adjacent) -> None:
    first, second = (out.placements[rule.sequence.intervals[i]] for i in (rule.first, rule.second))
    guards = first.guards + second.guards
    options = circuit_of(out, rule.sequence).options(rule.sequence, rule.first, forward=True)
    out.sat.clause([options.neighbours.get(rule.second, FALSE)], guards)
    out.sat.compare(first.finish, "le", second.start, guards)
