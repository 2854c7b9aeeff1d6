"""The errors that users see."""

from collections.abc import Iterable


class InputError(ValueError):
    """A refusal of a user's data. The message names the file, the place and the cure."""

    __module__ = "filiera"


class NotConverged(InputError):
    """An iteration that did not reach its tolerance."""


def listed(items: Iterable[object], most: int = 8) -> str:
    """Items for a message, cut short if there are many."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
