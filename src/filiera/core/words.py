"""Small helpers for writing sentences."""

from collections.abc import Iterable


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def joined(items: Iterable[str], most: int = 6) -> str:
    names = list(items)
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def given(value: float) -> str:
    """The size of a figure that the user wrote, with all its digits."""
    return f"{abs(value):,.10g}"


def moves(value: float, up: str = "rises", down: str = "falls") -> str:
    return down if value < 0 else up
