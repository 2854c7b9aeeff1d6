"""Limits on inputs, set well above real use, so that a wrong file is refused at once."""

from filiera.core.errors import InputError

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 2_000_000_000
ROWS = 20_000_000
COLUMNS = 5_000
ZONES = 200_000
LISTED_ZONES = 1_000
FACTORED_ZONES = 40_000


def at_most(limit: int, size: int, what: str, where: str, cure: str = "") -> None:
    if size > limit:
        raise InputError(
            f"{where} has {size:,} {what}, and the limit is {limit:,}.\n"
            + (cure or "Check that it is the right file, or cut it down to what the study needs.")
        )
