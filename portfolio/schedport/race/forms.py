"""The two forms in which a solver can get the problem: as it was stated, or lowered to XCSP3.

The ledger knows only solutions on the model's names. A form translates between those and a solver's own.
"""

from dataclasses import replace
from typing import Protocol

from sched_model.model import Model
from schedport.compiling.lowering import LoweredFile
from schedport.compiling.problem import Problem, read_plain
from schedport.plugin import Job
from schedport_xcsp.checker import Undefined
from schedport_xcsp.errors import FormatError
from schedport_xcsp.instance import Values
from schedport_xcsp.terms import substitute, term_text


class Form(Protocol):
    def pose(self, job: Job) -> Job:
        """Return a job on the model as a job on this form. It may take long, or raise `Unsupported`."""

    def read(self, solution: Values | str) -> Values:
        """Return a solver's solution on the model's names, unchecked. Raises `FormatError`."""

    def write(self, values: Values) -> Values | None:
        """Return a checked solution on the solver's names, or None if this form has no such solution."""

    def size(self) -> tuple[int, int]:
        """Return the numbers of variables and of constraints."""


class StatedForm:
    """The problem's own file, which is a model or the user's XCSP3."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def pose(self, job: Job) -> Job:
        terms = self._problem.visible_terms() if job.all_solutions else ()
        return replace(job, distinct_on=tuple(map(term_text, terms)))

    def read(self, solution: Values | str) -> Values:
        return self._problem.read(solution)

    def write(self, values: Values) -> Values | None:
        return values

    def size(self) -> tuple[int, int]:
        return len(self._problem.decisions), len(self._problem.model.constraints)


class _Decoded(dict[str, int]):
    """A solution of the model that remembers the lowered one behind it, which saves encoding it again."""

    lowered: Values
    form: "LoweredForm"


class LoweredForm:
    """Each method waits for the lowering, so the host's loop calls them only once a job has been posed."""

    def __init__(self, problem: Problem, file: LoweredFile) -> None:
        self._problem, self._file = problem, file

    def pose(self, job: Job) -> Job:
        lowered = self._file.result()
        terms = self._problem.visible_terms() if job.all_solutions else ()
        return replace(
            job,
            instance=lowered.instance,
            path=self._file.path,
            model=None if job.model is None else Model.of(lowered.instance),
            start=None if job.start is None else self.write(job.start),
            distinct_on=tuple(term_text(substitute(term, lowered.term)) for term in terms),
        )

    def read(self, solution: Values | str) -> Values:
        lowered = self._file.result()
        values = read_plain(solution, lowered.instance)
        for name, domain in lowered.instance.variables.items():
            if values[name] not in domain:  # decoding relies on the domains
                raise FormatError(f"{name} = {values[name]} is outside its domain, {domain}")
        try:
            decoded = _Decoded(lowered.decode(values))
        except Undefined:
            raise FormatError("an expression divides by zero") from None
        decoded.lowered, decoded.form = values, self
        return decoded

    def write(self, values: Values) -> Values | None:
        if isinstance(values, _Decoded) and values.form is self:
            return values.lowered
        return self._file.result().encode(values)

    def size(self) -> tuple[int, int]:
        instance = self._file.result().instance
        return len(instance.variables), len(instance.constraints)
