"""Keeps the machine code of the kernels, so that it is compiled once and not in every run.

Numba's own cache is tied to a file's path, and overlooks changes to the files that a function calls into.
Here `stamps` names the sources by their content, `folders` says where code is kept, and `store` keeps it.
"""
