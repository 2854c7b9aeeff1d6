"""The errors that users see."""

from collections.abc import Iterable


class InputError(ValueError):
    """A refusal of a user's data. The message names the file, the place and the cure.

    `field` is the key of the shock or appraisal that is at fault, where that is known. `in_form`
    words the refusal for the app's form, if the message speaks of keys that the form lacks.
    """

    __module__ = "filiera"

    def __init__(self, message: str, *, field: str = "", in_form: str = "") -> None:
        super().__init__(message)
        self.field, self.in_form = field, in_form


class NotConverged(InputError):
    """An iteration that did not reach its tolerance."""


def listed(items: Iterable[object], most: int = 8) -> str:
    """Items for a message, cut short if there are many."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
