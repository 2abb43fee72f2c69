"""The only package that touches PyCSP3's internals."""

import sys

# PyCSP3 reads the command line as it loads, and fails on an empty one, or on an empty argument.
_arguments = sys.argv
sys.argv = [*_arguments[:1], *filter(None, _arguments[1:])] or [""]
try:
    import pycsp3  # noqa: F401
finally:
    sys.argv = _arguments or [""]
