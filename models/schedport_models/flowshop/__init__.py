"""Flow shop: every job visits the machines in the same order, and jobs may overtake."""

FORMATS = (".txt", ".json")
