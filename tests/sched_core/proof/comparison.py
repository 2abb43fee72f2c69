"""Compare the solutions that each route gives a model with those that the definitions give."""

import itertools
import operator
import os
import tempfile
import zlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import sched_core
from sched_core import export
from sched_model import checker
from sched_model.names import field_name, order_name
from sched_model.storage import load_model, save_model
from schedport_xcsp.checker import find_violation, objective_value
from schedport_xcsp.reader import parse_instance
from schedport_xcsp.terms import names_in
from schedport_xcsp.traversal import variables_of
from tests.sched_core.proof import definitions
from tests.sched_core.proof.native import native_solutions
from tests.sched_core.proof.search import solutions

import pycsp3  # isort: skip

# A quick run takes a fixed sample of the cases. Asking for a number of models makes it take them all.
EVERY_CASE = "SCHED_CORE_MODELS" in os.environ
Z_VALUES = range(-1, 3)
PRODUCT = {
    **{name: getattr(pycsp3, name) for name in dir(pycsp3) if not name.startswith("_")},
    **{name: getattr(sched_core, name) for name in sched_core.__all__},
    "div": lambda a, b: sched_core.expr_max(a, a) // b,
    "mod": lambda a, b: sched_core.expr_max(a, a) % b,
    "dot": operator.mul,
}


@dataclass
class Case:
    """A model as text. Beside its intervals, it may use the variable `z`. Bounds may be the string "z"."""

    intervals: dict[str, dict]
    constraints: list[str]
    objective: str | None = None
    setup: list[str] = field(default_factory=list)
    encoding: str = "auto"
    maximize: bool = False

    @property
    def uses_z(self):
        bounds = [bound for spec in self.intervals.values() for bound in spec.values()]
        return "z" in bounds or "z" in self.code().co_names

    def code(self):
        text = "\n".join([*self.setup, f"result = [{', '.join(self.constraints)}], {self.objective}"])
        return compile(text, "<case>", "exec")


def candidates(case):
    """Yield each `z`, with a place for each interval that its own declaration allows."""
    for z in Z_VALUES if case.uses_z else [None]:
        options = [list(definitions.placements(**spec, known={"z": z})) for spec in case.intervals.values()]
        for tasks in itertools.product(*options):
            yield z, tasks


def expected_solutions(case):
    """Return each `(intervals, z, objective)` that the definitions allow."""
    code, names, found = case.code(), dict(vars(definitions)), set()
    for z, tasks in candidates(case):
        names.update(zip(case.intervals, tasks, strict=True), z=z)
        for _ in definitions.choices:
            try:
                exec(code, names)
            except definitions.Undefined:
                continue
            constraints, objective = names["result"]
            if definitions.every(constraints):
                found.add((tuple((x.s, x.e, x.size) if x.p else None for x in tasks), z, objective))
    return found


def build(case):
    """Post the case in a new model, and return its names."""
    sched_core.clear()
    sched_core.set_encoding(case.encoding)
    names = dict(PRODUCT)
    if case.uses_z:
        names["z"] = pycsp3.Var(dom=Z_VALUES, id="z")
    for name, spec in case.intervals.items():
        bounds = {key: names["z"] if value == "z" else value for key, value in spec.items()}
        names[name] = sched_core.IntervalVar(name, **bounds)
    exec(case.code(), names)
    constraints, objective = names["result"]
    pycsp3.satisfy(*constraints)
    if objective is not None:
        (pycsp3.maximize if case.maximize else pycsp3.minimize)(objective)
    return names


def recorded_model():
    """Return what is posted, as it comes back from the model's file, and end the model."""
    model = export.current_model()
    sched_core.clear()
    with tempfile.TemporaryDirectory() as scratch:
        save_model(model, path := Path(scratch) / "model.json")
        loaded = load_model(path)
    assert loaded == model
    return loaded


def recorded(case):
    build(case)
    return recorded_model()


def visible(model, values):
    """Return what the user sees of a solution of the model, which the checker must accept."""
    schedule = checker.read_schedule(model, values)
    assert list(checker.violations(schedule)) == [], values
    places = zip(schedule.present, schedule.starts, schedule.ends, schedule.sizes, strict=True)
    declared = [place for x, place in zip(model.intervals, places, strict=True) if not x.is_period]
    intervals = tuple(tuple(place) if present else None for present, *place in declared)
    return intervals, values.get("z"), checker.objective_value(model, schedule)


def _open_choices(model, tasks):
    """Yield each way to choose the model's own variables, such as free heights, and the order of ties."""
    choices = [[{name: value} for value in domain] for name, domain in model.variables.items() if name != "z"]
    for sequence in model.sequences:
        ties = {}
        for position, x in enumerate(sequence.intervals):
            if tasks[x].p:
                ties.setdefault((tasks[x].s, tasks[x].e), []).append(
                    order_name(sequence.number, "tie", position)
                )
        for names in ties.values():
            choices.append(
                [{name: rank for rank, name in enumerate(order)} for order in itertools.permutations(names)]
            )
    for parts in itertools.product(*choices):
        yield {name: value for part in parts for name, value in part.items()}


def checked_solutions(case, model):
    """Return the candidates that the checker accepts."""
    found = set()
    for z, tasks in candidates(case):
        values = {} if z is None else {"z": z}
        for number, x in enumerate(tasks):
            if x.p:
                place = {"present": 1, "start": x.s, "end": x.e, "size": x.size}
                values |= {field_name(number, name): value for name, value in place.items()}
        for choice in _open_choices(model, tasks):
            schedule = checker.read_schedule(model, values | choice)
            if next(checker.violations(schedule), None) is None:
                places = tuple((x.s, x.e, x.size) if x.p else None for x in tasks)
                found.add((places, z, checker.objective_value(model, schedule)))
    return found


class Compiled:
    """A model, and its XCSP3 file as the reader gives it back."""

    def __init__(self, model):
        from sched_model.lowering import lower

        self.model, self.lowered = model, lower(model)
        self.text = self.lowered.text().encode()

    @cached_property
    def instance(self):
        return parse_instance(self.text.decode())

    def visible(self, values):
        """Return what the user sees of a solution of the file."""
        seen, goal = visible(self.model, self.lowered.decode(values)), self.instance.objective
        assert seen[2] == (goal and objective_value(goal, values))
        return seen

    def assert_way_back(self, values):
        """A solution that came from the file can be handed to a solver of the file again."""
        decoded = self.lowered.decode(values)
        encoded = self.lowered.encode(decoded)
        assert encoded is not None and find_violation(self.instance, encoded) is None, decoded
        assert self.visible(encoded) == self.visible(values)


def compile_model():
    """Compile what is posted, and end the model."""
    return Compiled(recorded_model())


def compiled(case):
    return Compiled(recorded(case))


def actual_solutions(result):
    """Return what the user sees of each solution of the file."""
    instance, model = result.instance, result.model
    decisions = [name for name in model.decisions() if name not in model.variables]
    shown = [name for decision in decisions for name in names_in(result.lowered.term(decision))]
    measured = variables_of(instance.objective) if instance.objective else []
    found = list(solutions(instance, ["z", *shown], measured))
    for values in found[:: 1 + len(found) // 8]:
        result.assert_way_back(values)
    return set(map(result.visible, found))


def assert_same(route, case, expected, actual, details=""):
    lost, added = sorted(expected - actual, key=str), sorted(actual - expected, key=str)
    assert not lost and not added, f"{route}: {case}\nlost {lost[:3]}\nadded {added[:3]}\n{details}"


def assert_same_solutions(case, encodings=None):
    """Compare every route with the definitions, and return the number of solutions."""
    expected, texts = expected_solutions(case), set()
    try:
        model = recorded(case)
    except sched_core.ModelError as error:
        # Some models that have no solution are refused outright.
        assert not expected, f"{case}: {error}"
        assert any(cause in str(error) for cause in ("cannot fit", "is outside", "divided by 0")), case
        return 0
    assert_same("the checker", case, expected, checked_solutions(case, model))
    if EVERY_CASE or zlib.crc32(repr(case).encode()) % 3 == 0:  # CP-SAT is the slowest at listing solutions
        assert_same("native", case, expected, {visible(model, values) for values in native_solutions(model)})
    for encoding in encodings or [case.encoding]:
        result = Compiled(replace(model, encoding=encoding))
        if result.text not in texts:
            texts.add(result.text)
            assert_same(
                f"lowered, {encoding}", case, expected, actual_solutions(result), result.text.decode()
            )
    return len(expected)
