"""An XCSP3 instance under construction.

PyCSP3's own `solve()` gives the file to a solver as it is, so only shapes that all solvers get right are
written. Each layer adds to the one before: `declarations`, then `shallow`, then `builder`.
"""
