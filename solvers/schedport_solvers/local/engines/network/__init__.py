"""Two engines for machines that see a schedule as a network of time points.

- `points` turns an outline into nodes and arcs, and `spans` adds what a span asks for.
- `arrays` lays them out for the kernels, and converts solutions.
- `cooling` is the course of an annealing, which both engines share.
- `search` is the engine for any such network, and `blocks` the one for jobs that cannot wait.
- `walk` runs the kernels of the first. For the second, `shop` finds the blocks and `beam` directs a search.
"""
