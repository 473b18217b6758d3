"""The failures that the add-on expects."""


class BurinError(Exception):
    """Its message tells the artist the cause."""


class Refused(BurinError):
    """The server turned a request down, and would do so again."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class Unsendable(Exception):
    """A part of a material that Burin cannot take. The message says why."""
