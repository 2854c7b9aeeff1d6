"""What a product's NACE code says of how it travels."""

import csv
from functools import cache

import numpy as np

from filiera.core.classification import divisions
from filiera.core.files import resource

SERVICE_CLASSES = {
    "energy": "D",
    "water and waste": "E",
    "wholesale": "G45-46",
    "retail": "G47",
    "transport": "H",
    "hotels and restaurants": "I",
    "information": "J",
    "finance": "K",
    "real estate": "L",
    "business services": "M-N",
    "personal services": "R-U",
}
_BOUGHT_ON_THE_SPOT = ("retail", "hotels and restaurants", "real estate", "personal services")
_OF_KIND = {"primary": "A-B", "manufactured": "C"}
_USUAL_EURO_PER_TONNE = 2000


@cache
def _euro_per_tonne() -> dict[int, float]:
    with resource("trade/value_per_tonne.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {d: float(row["euro_per_tonne"]) for row in rows for d in divisions(row["nace"])[0]}


@cache
def value_density(kind: str, nace: str) -> float:
    """The logarithm of a good's value per tonne over the usual one; 0 for a service."""
    if kind not in _OF_KIND:
        return 0.0
    known = _euro_per_tonne()
    meant = divisions(nace)[0] & known.keys() or divisions(_OF_KIND[kind])[0] & known.keys()
    return float(np.mean([np.log(known[d] / _USUAL_EURO_PER_TONNE) for d in sorted(meant)]))


@cache
def class_share(nace: str, name: str) -> float:
    """The part of a product's divisions that lies in a class of services."""
    own = divisions(nace)[0]
    return len(own & divisions(SERVICE_CLASSES[name])[0]) / max(len(own), 1)


def deliverable_share(kind: str, nace: str) -> float:
    """The part of a service that a supplier from another zone can bring to the buyer."""
    if kind in _OF_KIND or kind == "public_service":
        return 0.0
    return 1 - sum(class_share(nace, name) for name in _BOUGHT_ON_THE_SPOT)


@cache
def is_coded(nace: str) -> bool:
    return bool(divisions(nace)[0])
