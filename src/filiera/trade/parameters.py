"""The parameters of the trade methods and their intervals. `filiera refit` fits them."""

import json
import re
from dataclasses import asdict, dataclass, field
from functools import cache

from filiera.core.files import resource

Widths = dict[str, dict[str, list[float]]]  # by quantity and part; see `intervals`


@dataclass(frozen=True)
class Parameters:
    decay: float  # the power of distance, for services and a good of the usual value per tonne
    decay_by_value: float  # its elasticity to the value per tonne
    finer_decay: float  # for every product, below the top level
    home_bias: dict[str, float]  # the coefficient of each of `gravity.bias_terms`
    alpha: dict[str, dict[str, float]] = field(default_factory=dict)  # Samgods', by kind
    samgods_decay: float = 1.0
    intervals: dict[str, Widths] = field(default_factory=dict)  # by `situation`
    output_from_jobs: float = 0.0  # half the 80 % interval of its logarithm, with observed jobs
    levels: dict[str, float] = field(default_factory=dict)  # those found for goods, as a guide
    origin: str = ""
    # An assumption, which is not refitted.
    jobs: dict[str, float] = field(  # half the 80 % interval of their logarithm, by `how`
        default_factory=lambda: {"observed": 0, "fitted": 0.3, "modelled": 0.6, "population": 0.8}
    )

    def to_json(self) -> str:
        text = json.dumps(asdict(self), indent=1)
        return re.sub(r"\[[^]]*\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n"


def situation(method: str, true_margins: bool = False, anchored: bool = False) -> str:
    """What an estimate had to go on, which decides the width of its intervals."""
    return method + ", true margins" * true_margins + ", anchored" * anchored


@cache
def fitted() -> Parameters:
    return Parameters(**json.loads(resource("trade_parameters.json").read_text(encoding="utf-8")))
