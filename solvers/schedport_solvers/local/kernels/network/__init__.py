"""Search on a network of time points, with an order on each machine.

An arc says `time[target] >= time[source] + weight`, and arcs may form cycles. A task holds a machine from one
node to another, so its length may be open. The modes and the orders decide which arcs there are.

- `layout` defines the arrays. Start there.
- `wiring` changes modes and orders, and `bounds` keeps each node's earliest and latest time.
- `costs` prices a node, and `timing` finds the cheapest times for given orders.
- `ruin` and `insertion` make the large move, `shifting` makes the small one, and `annealing` runs both.
"""
