"""The problem as solvers get it at one point of a race: with ranked goals, one of them is its objective."""

import time
from pathlib import Path
from tempfile import mkdtemp

from sched_model.ranking import at_rank
from sched_model.storage import save_model
from schedport.compiling.lowering import LoweredFile
from schedport.compiling.problem import MODEL_FILE, Problem
from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.outputs import write_file
from schedport.race.forms import Form, LoweredForm, StatedForm
from schedport.race.ledger import Costs
from schedport_xcsp.instance import Values
from schedport_xcsp.solutions import solution_text

# After writing a solution for its followers, the host rests this many times as long before the next.
_REST_FACTOR = 10


class Stage:
    """A problem in its two forms. `lowered_file` is made when the first solver needs it."""

    def __init__(self, problem: Problem, scratch: Path) -> None:
        folder = Path(mkdtemp(dir=scratch))
        self.problem, self.lowered_file = problem, LoweredFile(problem, folder)
        self.stated: Form = StatedForm(problem)
        self.xcsp3: Form = self.stated if problem.is_xcsp3 else LoweredForm(problem, self.lowered_file)
        self.best_files: dict[Form, BestFile] = {
            self.stated: BestFile(folder / "best-stated.xml", self.stated),
            self.xcsp3: BestFile(folder / "best.xml", self.xcsp3),
        }

    @classmethod
    def after(cls, reached: list[int], problem: Problem, scratch: Path) -> "Stage":
        """Return the stage of the goal that follows those which have reached these values."""
        model = at_rank(problem.model, len(reached), reached)
        save_model(model, path := Path(mkdtemp(dir=scratch)) / MODEL_FILE)
        return cls(Problem(path, model), scratch)


class BestFile:
    """The file in which the solvers of one form find the best solution."""

    def __init__(self, path: Path, form: Form) -> None:
        self.path, self._form = path, form
        self._costs: Costs = ()
        self._rested_at = 0.0

    def update(self, best: Values, costs: Costs) -> None:
        began = time.monotonic()
        if costs == self._costs or began < self._rested_at:
            return
        self._costs = costs
        try:
            if (values := self._form.write(best)) is not None:
                write_file(self.path, solution_text(values).encode())
        except DiskFull:
            raise
        except InputError:
            pass  # any other failure costs the sharing, and not the run
        self._rested_at = began + (1 + _REST_FACTOR) * (time.monotonic() - began)
