"""Tidy the precedence graph: no cycles, and no arcs that two others imply."""

from collections import defaultdict

from schedport_solvers.local.problem import Arc


def cycle_closers(arcs: list[Arc], tasks: int) -> set[int]:
    """Return the positions of arcs without which no cycle is left. Maximal delays go first."""
    entering: list[set[int]] = [set() for _ in range(tasks)]
    leaving: list[list[int]] = [[] for _ in range(tasks)]
    for index, arc in enumerate(arcs):
        entering[arc.after].add(index)
        leaving[arc.before].append(index)
    dropped: set[int] = set()
    waiting = {task for task in range(tasks) if entering[task]}
    ready = [task for task in range(tasks) if not entering[task]]
    while ready or waiting:
        if not ready:
            closer = _weakest_on_a_cycle(min(waiting), entering, arcs)
            dropped.add(closer)
        for index in leaving[ready.pop()] if ready else [closer]:
            task = arcs[index].after
            entering[task].discard(index)
            if not entering[task] and task in waiting:
                waiting.remove(task)
                ready.append(task)
    return dropped


def _weakest_on_a_cycle(task: int, entering: list[set[int]], arcs: list[Arc]) -> int:
    """Every waiting task waits for another one, so walking back must come round."""
    walked: list[int] = []
    seen: dict[int, int] = {}
    while task not in seen:
        seen[task] = len(walked)
        walked.append(min(entering[task]))
        task = arcs[walked[-1]].before
    return min(walked[seen[task] :], key=lambda index: max(arcs[index].leaving) + max(arcs[index].entering))


def without_shortcuts(arcs: list[Arc]) -> list[Arc]:
    """Drop each arc that a path of two arcs implies, such as those from every task to a makespan."""
    between = {(arc.before, arc.after): arc for arc in arcs}
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in between.values():
        leaving[arc.before].append(arc)

    def is_implied(arc: Arc) -> bool:
        for step in leaving[arc.before][:8]:
            if onward := between.get((step.after, arc.after)):
                slack = min(step.entering) + onward.least_lag - max(arc.entering)
                if all(lag + slack >= needed for lag, needed in zip(step.leaving, arc.leaving, strict=True)):
                    return True
        return False

    return [arc for arc in dict.fromkeys(arcs) if not is_implied(arc)]
