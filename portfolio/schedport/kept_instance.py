"""The XCSP3 instance in the `--out` folder, and logs that `schedport check` can read beside it.

A solver that takes the model waits for none of this: the lowering runs beside the race, and the file is
written when it is ready. Such a solver prints its solutions on the model's names, so its log gets one more at
the end: its best, on the variables of the instance. The same goes for a solver that has moved on to a later
goal, since the instance is that of the first.
"""

from schedport.disk import DiskFull
from schedport.errors import InputError
from schedport.keeping import INSTANCE, Keeper
from schedport.outputs import log_file, reporting_failure
from schedport.race.entrant import Entrant
from schedport.race.race import Race
from schedport.supervision.clock import OutOfTime
from schedport_xcsp.errors import Unsupported
from schedport_xcsp.solutions import solution_text


class KeptInstance:
    """What goes wrong is added to `warnings`, since it must not cost the result. Only a full disk raises."""

    def __init__(self, race: Race, keeper: Keeper, warnings: list[str]) -> None:
        self._race, self._keeper, self._warnings = race, keeper, warnings
        self._file = race.dispatcher.lowered_file
        self._is_due = keeper.files.out is not None
        self._is_lowered = False

    def begin(self) -> None:
        """Copy a file that is XCSP3 already. Raises `InputError`."""
        if self._is_due and self._race.problem.is_xcsp3:
            self._is_due = False
            self._keeper.keep_instance(self._file.path)

    def update(self) -> None:
        """Write the instance if its lowering has just ended."""
        if self._is_due and self._file.is_ready():
            self._write()

    def finish(self) -> None:
        """Wait for the lowering as long as the time limit allows, and complete the logs."""
        if self._is_due:
            self._write()
        for entrant in self._race.entrants if self._is_lowered else ():
            if entrant.form is not self._race.dispatcher.xcsp3:
                self._complete_log(entrant)

    def _write(self) -> None:
        self._is_due = False
        try:
            self._file.result(self._race.clock)
            self._keeper.keep_instance(self._file.path)
            self._is_lowered = True
        except DiskFull:
            raise
        except OutOfTime:
            self._warnings.append(f"{INSTANCE} was not written: the run ended before the model was lowered")
        except (Unsupported, InputError) as error:
            self._warnings.append(f"{INSTANCE} was not written: {error}")
        except Exception as error:
            self._warnings.append(f"{INSTANCE} was not written: the lowering failed: {error!r}")

    def _complete_log(self, entrant: Entrant) -> None:
        best, folder = entrant.account.best, self._keeper.files.out
        if best is None or folder is None:
            return
        values = self._race.dispatcher.xcsp3.write(best)
        if values is None:
            note = f"c {INSTANCE} cannot express this solver's best solution"
        else:
            note = f"c its best solution, on the variables of {INSTANCE}\nv {solution_text(values)}"
        if values is not None and entrant.limits:
            note = f"o {self._race.ledger.objective(entrant.account.checked)}\n{note}"
        path = log_file(folder, entrant.name)
        try:
            with reporting_failure(path, "write the file"), path.open("a", encoding="utf-8") as log:
                log.write(f"\n{note}\n")  # the log may have been cut in the middle of a line
        except DiskFull:
            raise
        except InputError as error:
            self._warnings.append(str(error))
