"""Test scheduling: tests on parallel machines, some of which lock shared resources."""

FORMATS = (".pl",)
