"""The public names. Nothing else in the package is promised."""

from filiera.balancing.ras import balance
from filiera.core.errors import InputError
from filiera.economy import estimators
from filiera.estimates import estimate_trade, regionalise
from filiera.ranking.methods import electre_i, electre_ii
from filiera.results import open_results

__all__ = [
    "InputError",
    "balance",
    "electre_i",
    "electre_ii",
    "estimate_trade",
    "estimators",
    "open_results",
    "regionalise",
]
