"""A schedule as a planner sees it: one row for each task, with its resource and its times."""
