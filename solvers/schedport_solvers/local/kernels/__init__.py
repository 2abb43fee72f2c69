"""The inner loops, compiled by Numba. They allocate nothing and release the GIL.

A kernel may use only names from this package, whose sources key the cache.
"""
