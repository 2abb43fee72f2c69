"""Differential testing: random tiny instances, solved by each back end and by enumeration."""
