"""The ledger's warnings for a caller in Python, who has no report to find them in."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from filiera.core import ledger


@contextmanager
def warning_aloud() -> Iterator[list[ledger.Entry]]:
    """Collects the ledger, and then warns the caller of the function that it decorates or is in."""
    with ledger.collecting() as entries:
        yield entries
    for message in dict.fromkeys(entry.adjustment for entry in entries if entry.warning):
        warnings.warn(message, stacklevel=4)
