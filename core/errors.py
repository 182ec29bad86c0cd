"""Errors whose message is written for the user."""


class InputError(ValueError):
    """Bad input. The message names what was wrong, the cause and the remedy."""


class MissingOptionError(InputError):
    """The input is ambiguous until the user sets the reading option named `option`."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option
