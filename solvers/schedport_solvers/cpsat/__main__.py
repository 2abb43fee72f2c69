"""Run CP-SAT on a model or an XCSP3 file, and print the competition protocol.

TERM keeps its default action, which ends the process at once: all that is known has been printed by then.
"""

import gc
import os

if __name__ == "__main__":
    gc.disable()  # the imports and the translation make millions of objects, and no cycles worth freeing
    from schedport_solvers.cpsat.command import main
    from schedport_solvers.program import run_program

    run_program(main)
    os._exit(0)  # the host waits for the exit, and freeing a large model takes time
