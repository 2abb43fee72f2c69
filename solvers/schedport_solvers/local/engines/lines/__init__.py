"""The engine for machines that take their jobs in one order. Its search is in `kernels.lines`.

`jobs` finds the jobs and their options in an outline, `arrays` lays them out, and `search` drives the
kernels.
"""
