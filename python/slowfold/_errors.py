"""Exceptions and warnings."""

from __future__ import annotations


class Error(Exception):
    """Any failure of slowfold's."""


class InputError(Error, ValueError):
    """Equations, keywords or a saved model cannot be used as they are.

    `message` says what is wrong and `help` what would work. If the fault is at a place in a text,
    then it is `text[span]`, and `source` names that text.
    """

    def __init__(
        self,
        report: str,
        message: str | None = None,
        help: str | None = None,
        place: tuple[str, str, int, int] | None = None,
    ) -> None:
        super().__init__(report)
        self.message = message or report
        self.help = help
        self.source = place[0] if place else None
        self.text = place[1] if place else None
        self.span = slice(place[2], place[3]) if place else None


class LimitError(Error, RuntimeError):
    """The memory budget or the time limit was reached."""


class NumericalError(Error, ArithmeticError):
    """A computation in floating point came to no result, as when a path blows up."""


class VerificationError(Error):
    """A model does not satisfy its equations."""


class Note(UserWarning):
    """Something that a derivation assumed or put in."""
