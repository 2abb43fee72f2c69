"""Timelines as plain values, and their painter. Shared by `sched_core.visu` and schedport's Gantt charts."""
