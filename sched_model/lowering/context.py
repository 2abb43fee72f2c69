"""The state of one lowering: the intervals' variables, and the lowered form of each of the model's names."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from sched_model.analysis.survey import Survey
from sched_model.lowering.machine_choice import MachineChoices
from sched_model.lowering.target.algebra import CONSTRUCTORS, Var, any_of, bounds, le, ne
from sched_model.lowering.target.builder import Builder
from sched_model.lowering.target.declarations import Known
from sched_model.model import Model
from schedport_xcsp.constraints import Source, Terms
from schedport_xcsp.terms import Term


class Placement(NamedTuple):
    """The lowered terms of an interval. The end is `start + length`, and needs no variable."""

    start: Term
    end: Term
    size: Term
    length: Term
    present: Term


class Lowering(Builder):
    """`resolve` lowers a name that is not one of the model's variables. It is called once for each."""

    def __init__(self, model: Model, resolve: Callable[["Lowering", str], Term]) -> None:
        super().__init__([*model.variables, *model.arrays])
        self.model, self.survey, self._resolve = model, Survey(model), resolve
        self.choices = MachineChoices(self, self.survey)
        self.places: dict[int, Placement] = {}
        """By interval. It is complete before any constraint is lowered."""
        self.names: dict[str, Term] = {name: self._variable(name) for name in model.variables}
        self._last_steps: list[tuple[Source, str, Callable[[], None]]] = []

    def _variable(self, name: str) -> Var:
        """The user's variables keep their names. Those that the language added need a valid id."""

        def stated(known: Known) -> int:
            return known.schedule[name]

        domain = self.model.variables[name]
        if "." in name:
            return self.new_var(name, domain, stated)
        self.witnesses[variable := Var(name, domain)] = stated
        return variable

    def name_of(self, interval: int) -> str:
        """Return the user's name for an interval."""
        return self.model.intervals[interval].name

    @cached_property
    def end_of_time(self) -> int:
        """A time that no start or end exceeds."""
        return max((bounds(place.end)[1] for place in self.places.values()), default=0)

    def term(self, term: Term) -> Term:
        """Return the lowered form of a model term, and require whatever it needs to have a value."""
        if isinstance(term, int):
            return term
        if isinstance(term, str):
            if term not in self.names:
                self.names[term] = self._resolve(self, term)
            return self.names[term]
        args = [self.term(arg) for arg in term.args]
        if term.name == "div" or term.name == "mod":
            self.require(ne(args[1], 0))
        elif term.name == "pow":
            self.require(any_of(ne(args[0], 0), le(0, args[1])))
        return CONSTRUCTORS[term.name](*args)

    def shared_terms(self, terms: Terms) -> Terms:
        """Return the lowered form of a list that the model holds, and that many constructs may share."""
        return self.once(("terms", id(terms)), lambda: tuple(map(self.term, terms)))

    def at_end(self, step: Callable[[], None]) -> None:
        """Take a step for the current statement, once everything else is lowered."""
        self._last_steps.append((self.source, self.file, step))

    def finish(self) -> None:
        """Take the steps that were put off."""
        for source, file, step in self._last_steps:
            self.turn_to(source, file)
            step()
