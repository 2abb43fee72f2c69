"""The only package that touches PyCSP3's internals."""

import sys


def _runs_a_script() -> bool:
    """Whether PyCSP3, imported now, would take the command line for a model's options and data."""
    program, last_word = (sys.argv[0], sys.argv[-1]) if sys.argv else ("", "")
    in_notebook = program.endswith("kernel_launcher.py")
    return program.endswith(".py") and not in_notebook and last_word != "-nocompile"


# PyCSP3 reads the command line and the data as it loads. `loading` says why it must not see them yet.
LOADING_IS_PUT_OFF = "pycsp3" not in sys.modules and _runs_a_script()
_arguments = sys.argv
sys.argv = [""]
try:
    import pycsp3  # noqa: F401
finally:
    sys.argv = _arguments or [""]
