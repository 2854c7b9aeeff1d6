"""Regional accounts, trade and freight, estimated from public data."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

if _TYPE_CHECKING:
    from filiera.api import *  # noqa: F403

__all__ = [  # noqa: F405
    "InputError",
    "balance",
    "electre_i",
    "electre_ii",
    "estimate_trade",
    "estimators",
    "open_results",
    "regionalise",
]


def __getattr__(name: str) -> _Any:
    # Loaded on first use, so that each job imports only what it needs.
    if name in __all__:
        return getattr(_import_module("filiera.api"), name)
    raise AttributeError(f"module 'filiera' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
