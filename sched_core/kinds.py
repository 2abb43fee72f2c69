"""The base classes by which the bridge knows the language's objects, without importing the language."""


class Scheduled:
    """An interval or a sequence, which PyCSP3's own constraints cannot take."""


class TimeFunction:
    """A cumulative function, which has its own comparisons."""
