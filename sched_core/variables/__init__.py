"""Interval and sequence variables."""
