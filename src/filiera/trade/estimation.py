"""What the top level's estimate hands on to the finer levels and to the intervals."""

from dataclasses import dataclass

import pandas as pd

from filiera.trade.market import Deterrence


@dataclass(frozen=True)
class Estimation:
    method: str
    decay: Deterrence
    detour: float
    anchor: str = ""  # the study's key that set the level of the home bias

    def to_frame(self) -> pd.DataFrame:
        rest = {"detour": self.detour, "method": self.method, "anchor": self.anchor}
        return pd.DataFrame([self.decay._asdict() | rest])

    @classmethod
    def from_frame(cls, table: pd.DataFrame) -> "Estimation":
        row = table.iloc[0]
        decay = Deterrence(row["form"], *map(float, row[["value", "level", "spacing_km"]]))
        return cls(row["method"], decay, float(row["detour"]), row["anchor"])
