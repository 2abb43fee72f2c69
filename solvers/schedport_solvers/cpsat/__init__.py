"""The `ortools` back end: XCSP3 translated to CP-SAT, and the search that runs it."""
