"""Two engines for rigid tasks that evolve a population: one for shops, and one for projects.

An *improver* is the part that differs: how it makes a start, improves it, and combines two results.
"""
