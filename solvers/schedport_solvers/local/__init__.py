"""The `local` solver: local search on the scheduling structure that it recognises in an XCSP3 file."""
