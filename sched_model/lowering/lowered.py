"""A model as XCSP3-core, with the way from a solution of one to a solution of the other."""

from dataclasses import replace

from sched_model.checker import read_schedule
from sched_model.lowering.context import Lowering
from sched_model.lowering.order import Order
from sched_model.lowering.target.declarations import Known
from sched_model.model import Model
from sched_model.names import order_name
from schedport_xcsp.checker import Undefined, evaluate, find_violation
from schedport_xcsp.constraints import Verbatim
from schedport_xcsp.instance import Instance, Values
from schedport_xcsp.solutions import completed
from schedport_xcsp.terms import Term
from schedport_xcsp.writer import compact_text


class Lowered:
    """`instance` has the user's variables under their own names. `lowering` is None for a plain model.

    `is_lex` says that the file ranks the objective's variables, where `instance` has their weighted sum.
    """

    def __init__(
        self, model: Model, instance: Instance, lowering: Lowering | None, is_lex: bool = False
    ) -> None:
        self.model, self.instance, self._lowering, self.is_lex = model, instance, lowering, is_lex

    def text(self) -> str:
        """Return the XCSP3 file, with the model's annotations and the user's notes and tags."""
        return compact_text(self.instance, self.model.annotations, self.is_lex)

    def term(self, name: str) -> Term:
        """Return the instance's term for one of the model's variables, or for a field of an interval."""
        return name if self._lowering is None else self._lowering.term(name)

    def decode(self, values: Values) -> dict[str, int]:
        """Return a solution of the instance as one of the model. A variable left out has its least value."""
        known = completed(values, self.instance)
        if self._lowering is None:
            return known
        decoded = {name: evaluate(self.term(name), known) for name in self.model.decisions()}
        for sequence in self.model.sequences:
            ranked = Order.of(self._lowering, sequence).ranked(lambda term: evaluate(term, known))
            decoded |= {order_name(sequence.number, "tie", i): rank for rank, i in enumerate(ranked)}
        return decoded

    def encode(self, values: Values) -> dict[str, int] | None:
        """Return a valid solution of the model as a full solution of the instance.

        Returns None when the instance has no such solution, as for a schedule that passes the horizon.
        """
        if self._lowering is None:
            return completed(values, self.instance)
        known = Known(read_schedule(self.model, values), {})
        for variable, witness in self._lowering.witnesses.items():
            try:
                value = (
                    witness(known) if callable(witness) else None if witness is None else known.value(witness)
                )
            except Undefined:
                return None
            if value is not None and value not in variable.domain:
                return None
            known.values[variable] = variable.bounds[0] if value is None else value
        encoded = completed(known.values, self.instance)
        checkable = tuple([each for each in self.instance.constraints if not isinstance(each, Verbatim)])
        is_valid = find_violation(replace(self.instance, constraints=checkable), encoded) is None
        return encoded if is_valid and self._keeps_intervals(known) else None

    def _keeps_intervals(self, known: Known) -> bool:
        """A time that the horizon leaves one value has no variable, and so no domain to refuse another."""
        assert self._lowering is not None
        schedule = known.schedule
        for x, place in self._lowering.places.items():
            if known.value(place.present) != schedule.present[x]:
                return False
            stated = schedule.starts[x], schedule.ends[x], schedule.sizes[x]
            if (
                schedule.present[x]
                and tuple(map(known.value, (place.start, place.end, place.size))) != stated
            ):
                return False
        return True
