"""XCSP3-core as typed, immutable values, with a reader, a writer, a checker and rewrites."""
