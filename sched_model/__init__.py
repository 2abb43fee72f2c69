"""A scheduling model as a plain typed value, and the passes that work on it.

`sched_core` records a script into a `Model`, and the reader turns an XCSP3 file into one. Everything else
reads it:

- `constructs/` defines what each construct means;
- `checker/` judges a solution by those definitions;
- `analysis/` works out what the constraints imply, and a horizon;
- `formulas` and `decomposing` spell a construct out, for a back end that lacks it;
- `lowering/` turns a model into XCSP3-core;
- `lifting/` finds scheduling constructs in plain constraints;
- `storage` holds the file in which a model crosses between processes.

This package imports neither PyCSP3 nor a solver.
"""
