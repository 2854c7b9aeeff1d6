"""The fitted parameters of the trade methods and their intervals."""

import json
from dataclasses import dataclass
from functools import cache

from filiera.core.files import resource


@dataclass(frozen=True)
class Parameters:
    decay: float  # the power of distance
    home_bias: dict[str, float]  # by kind of product
    unevenness: float  # how the home bias moves with the product's unevenness
    size: float  # and with the zone's size
    pull: dict[str, float]  # of demand towards supply, by kind
    alpha: dict[str, dict[str, float]]  # Samgods' weight of self-supply, by estimator and kind
    samgods_decay: float
    intervals: dict[str, dict[str, list[float]]]  # by method and quantity; see `intervals`
    origin: str = ""


@cache
def fitted() -> Parameters:
    return Parameters(**json.loads(resource("trade_parameters.json").read_text(encoding="utf-8")))
