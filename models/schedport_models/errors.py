"""The error that every data reader raises."""


class DataError(ValueError):
    """A data file cannot be read. The message gives the file, the line and the cause."""
