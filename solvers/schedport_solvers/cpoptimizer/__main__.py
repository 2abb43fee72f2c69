"""Run CP Optimizer on a model or an XCSP3 file, and print the competition protocol."""

import sys

from schedport_solvers.program import run_program

if __name__ == "__main__":
    # DOcplex loads these two where it finds them, which is most of its start, and we pass it none of theirs.
    for unused in ("numpy", "pandas"):
        sys.modules.setdefault(unused, None)  # type: ignore[arg-type]
    from schedport_solvers.cpoptimizer.command import main

    run_program(main)
