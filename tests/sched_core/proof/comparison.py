"""Compare the solutions of a compiled model with those that the definitions give."""

import itertools
import json
import operator
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import sched_core
from sched_core import export, model
from schedport_xcsp.checker import evaluate, objective_value
from schedport_xcsp.reader import read_instance
from schedport_xcsp.terms import names_in, parse_term
from schedport_xcsp.traversal import variables_of
from tests.sched_core.proof import definitions
from tests.sched_core.proof.search import solutions

import pycsp3  # isort: skip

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


def expected_solutions(case):
    """Return each `(intervals, z, objective)` that the definitions allow."""
    code, names, found = case.code(), dict(vars(definitions)), set()
    for z in Z_VALUES if case.uses_z else [None]:
        options = [list(definitions.placements(**spec, known={"z": z})) for spec in case.intervals.values()]
        for tasks in itertools.product(*options):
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


@dataclass
class Compiled:
    text: bytes
    instance: object
    manifest: dict
    places: list

    def visible(self, values):
        intervals = tuple(
            tuple(evaluate(term, values) for term in times) if evaluate(present, values) else None
            for *times, present in self.places
        )
        objective = self.instance.objective
        return intervals, values.get("z"), objective and objective_value(objective, values)


def compile_model():
    """Compile what is posted, and end the model."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        export.export_model(folder)
        current = model.current()
        sizes = [str(current.lowering.placement(x).size) for x in current.intervals.values()]
        sched_core.clear()
        manifest = json.loads((folder / "manifest.json").read_bytes())
        places = [
            list(map(parse_term, [start, end, size, present]))
            for (start, end, present), size in zip(manifest["intervals"].values(), sizes, strict=True)
        ]
        path = folder / "instance.xml"
        return Compiled(path.read_bytes(), read_instance(path), manifest, places)


def compiled(case):
    build(case)
    return compile_model()


def actual_solutions(result):
    """Return what the user sees of each solution of the instance."""
    instance = result.instance
    shown = [name for place in result.places for term in place for name in names_in(term)]
    measured = variables_of(instance.objective) if instance.objective else []
    return set(map(result.visible, solutions(instance, ["z", *shown], measured)))


def assert_same_solutions(case, encodings=None):
    """Return the number of solutions."""
    expected, texts = expected_solutions(case), set()
    for encoding in encodings or [case.encoding]:
        case.encoding = encoding
        try:
            result = compiled(case)
        except sched_core.ModelError as error:
            # Some models that have no solution are refused outright.
            assert not expected, f"{case}: {error}"
            assert any(cause in str(error) for cause in ("cannot fit", "is outside", "divided by 0")), case
            continue
        if result.text not in texts:
            texts.add(result.text)
            actual = actual_solutions(result)
            lost, added = sorted(expected - actual, key=str), sorted(actual - expected, key=str)
            assert not lost and not added, (
                f"{case}\nlost {lost[:3]}\nadded {added[:3]}\n{result.text.decode()}"
            )
    return len(expected)
