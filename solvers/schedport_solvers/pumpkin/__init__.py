"""The `pumpkin` back end.

`forms` rewrites an instance into the constraints that Pumpkin has, `posting` states them, and `engine` asks
Pumpkin about them.
"""
