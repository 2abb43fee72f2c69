"""The two ways in which an XCSP3 text can be refused."""


class FormatError(ValueError):
    """The text is not valid XCSP3. The message gives the file, the line and the cause."""


class Unsupported(Exception):
    """The instance is valid, but uses something that the reader or a solver cannot take."""
