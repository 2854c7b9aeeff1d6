"""What a study says of the ways between its zones."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Ways:
    ports: pd.DataFrame  # two rows for each crossing of the sea
    distances: pd.DataFrame  # the user's own
    equivalent_distances: pd.DataFrame  # of their costs

    @property
    def deterring(self) -> pd.DataFrame:
        """The distances that trade responds to: a given cost counts before a given distance."""
        return pd.concat([self.equivalent_distances, self.distances], ignore_index=True)
