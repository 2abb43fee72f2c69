"""Named constraints. Each records a small `Rule`, whose lowering stands beside it."""
