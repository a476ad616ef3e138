"""The errors that Starsite raises on purpose. Their messages are written for the user."""


class StarsiteError(Exception):
    """Base of every error that Starsite raises on purpose."""


class InputError(StarsiteError, ValueError):
    """A file, table or option cannot be used. The message names the place and the cause."""


class InfeasibleError(StarsiteError):
    """No plan meets the rules. The message names the rule and a change that would work."""
