"""Write an XCSP3 file as a MiniZinc model: `python -m schedport_solvers.minizinc.export INSTANCE MODEL`."""

import sys
from pathlib import Path

from schedport_solvers.minizinc.converter import model_text
from schedport_xcsp.errors import FormatError, Unsupported
from schedport_xcsp.reader import read_instance

if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    try:
        target.write_text(model_text(read_instance(source)), encoding="utf-8")
    except (FormatError, Unsupported, OSError) as error:
        sys.exit(str(error))
