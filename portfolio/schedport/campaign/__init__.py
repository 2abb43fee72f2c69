"""Campaigns: from a suite to its runs, and from each finished run to a row of a database."""
