"""Open shop: every job visits every machine, in any order."""

FORMATS = (".txt",)
