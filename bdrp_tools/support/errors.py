"""The failures that a user is told about, without a traceback."""


class BdrpError(Exception):
    """Base of the errors below. The message says what is wrong and how to cure it."""


class InputError(BdrpError, ValueError):
    """Bad usage or bad input. The commands exit with status 2."""


class SolverError(BdrpError):
    """A solver or the system failed. The commands exit with status 3."""
