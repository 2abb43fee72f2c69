"""Tasks on CP-SAT's native resources, and the bounds on a makespan that follow from them."""
