"""The chart description of a model without intervals, from its noOverlap and cumulative constraints."""

from collections.abc import Iterator
from typing import Any

from schedport.gantt.chart import colors_by_name
from schedport_xcsp.constraints import Condition, Cumulative, NoOverlap
from schedport_xcsp.domains import Domain
from schedport_xcsp.instance import Instance
from schedport_xcsp.terms import Term, op, term_text


def describe_instance(instance: Instance) -> tuple[dict[str, tuple[Term, ...]], dict[str, Any]]:
    """Return the start, end and presence of each task, and a description as `sched_core.chart` defines it.

    A task is labelled with its origin, and is absent where it takes up nothing.
    """
    tasks: dict[str, tuple[Term, ...]] = {}
    labels: dict[str, str] = {}
    machines: dict[tuple[str, ...], None] = {}
    profiles: list[dict[str, Any]] = []

    def task(origin: Term, length: Term, weight: Term) -> str:
        name = f"{term_text(origin)} {term_text(length)} {term_text(weight)}"
        tasks[name] = origin, op("add", origin, length), op("gt", weight, 0)
        labels[name] = term_text(origin)
        return name

    for each in instance.constraints:
        if "redundant" in each.source.classes:
            continue
        if isinstance(each, NoOverlap):
            pairs = zip(each.origins, each.lengths, strict=True)
            machines[
                tuple(task(origin, length, length if each.zero_ignored else 1) for origin, length in pairs)
            ] = None
        elif isinstance(each, Cumulative):
            demands = list(zip(each.origins, each.lengths, each.heights, strict=True))
            names = tuple(
                task(origin, length, op("mul", length, op("abs", height)))
                for origin, length, height in demands
            )
            if each.condition == Condition("le", 1):
                machines[names] = None
            else:
                loads = [
                    [*map(term_text, (*tasks[name], demand[2]))]
                    for name, demand in zip(names, demands, strict=True)
                ]
                limits = [
                    [None, None, "1", term_text(value), label] for value, label in _limits(each.condition)
                ]
                profiles.append({"name": f"resource {len(profiles)}", "loads": loads, "limits": limits})
    colors = colors_by_name(labels.values())
    return tasks, {
        "machines": [{"name": f"machine {at}", "tasks": names} for at, names in enumerate(machines)],
        "profiles": profiles,
        "labels": labels,
        "colors": {name: colors[label] for name, label in labels.items()},
    }


def _limits(condition: Condition) -> Iterator[tuple[Term, str]]:
    operator, operand = condition
    if isinstance(operand, Domain):
        if operator == "in":
            yield from [(operand.hi, "capacity"), (operand.lo, "minimum")]
        return
    if operator in ("le", "lt", "eq"):
        yield op("sub", operand, int(operator == "lt")), "capacity"
    if operator in ("ge", "gt"):
        yield op("add", operand, int(operator == "gt")), "minimum"
