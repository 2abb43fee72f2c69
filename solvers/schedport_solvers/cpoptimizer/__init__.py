"""The `cpoptimizer` back end: the typed model in IBM CP Optimizer's own constructs, through DOcplex.

CP Optimizer has most of our constructs, but some mean something else there. Each is posted natively where the
two meanings agree, and otherwise adapted or replaced by its formula. The files are named as in
`sched_model/constructs`, and each begins with the differences that it minds. `context` holds what they share,
`plain` posts XCSP3 constraints, `translation` walks through the model, and `search` runs the solver.
"""
