"""Child processes: starting them, watching their whole tree, and leaving none behind."""
