"""What every stored table shares."""

import math
from typing import Any

from pandera.pandas import DataFrameModel, Field


def finite(ge: float | None = None, nullable: bool = False) -> Any:
    """pandera's bounds alone let infinity through."""
    return Field(gt=-math.inf, lt=math.inf, ge=ge, nullable=nullable)


class Model(DataFrameModel):
    class Config:
        strict: bool = True
