"""How large a file may be. Past a limit the reader refuses at once, before it spends the memory."""

MAX_BYTES = 2**30
"""The size of the XML, after decompression."""
MAX_VARIABLES = 10**7
"""Variables and array cells together, holes included."""
MAX_EXPANSION = 5 * 10**7
"""What compact forms, repeats, groups and slides may add to the terms that the file spells out."""
MAX_DEPTH = 200
"""The nesting of an expression, and that of blocks."""
MAX_DIGITS = 100
"""The length of an integer in the file."""
MAX_POWER_BITS = 2**20
"""The size that a `pow` or `sqr` may reach within the domains."""
MAX_OBJECTIVE_BITS = 1000
"""The size that the objective may reach. It then still fits a float."""
