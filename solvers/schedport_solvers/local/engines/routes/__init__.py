"""The engine for machines that are independent sequences. Its moves are in `kernels.routes`.

`arrays`, `depots` and `nearness` prepare what the kernels read, and `search` drives them.
"""
