"""Bus driver scheduling: the fewest shifts that cover each piece of work exactly once."""

FORMATS = (".txt",)
