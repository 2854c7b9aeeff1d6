"""How public services and pay keep up with a region's other industries, inside each country.

`python -m fits.public_pay DATA` prints the elasticities behind `PUBLIC_ELASTICITY` in
accounts/observed.py, and behind the rule that firms' pay follows their output. DATA holds the
folder ardeco-employment.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

YEAR = "2018"
PUBLIC = "O-Q"
_PAY_IN_PUBLIC = 0.75  # of its value added; an assumption, as the source has pay only in total


def elasticities(data: Path) -> dict[str, float]:
    """Of public value added per job, and of the other industries' pay per job."""
    folder = data / "ardeco-employment"
    jobs, added = (
        pd.read_csv(folder / name, encoding="latin-1").pivot_table(YEAR, "NUTS", "NACE")
        for name in ("SNETZ.csv", "SUVGZ.csv")
    )
    pay = pd.read_excel(folder / "RUWCD_Wage_current.xlsx", index_col="NUTS", engine="openpyxl")
    other_jobs = jobs.drop(columns=PUBLIC).sum(axis=1)
    others = added.drop(columns=PUBLIC).sum(axis=1) / other_jobs
    other_pay = (pay[YEAR] - _PAY_IN_PUBLIC * added[PUBLIC]) / other_jobs
    return {
        "public": _slope(others, added[PUBLIC] / jobs[PUBLIC]),
        "pay": _slope(others, other_pay[~other_pay.index.str.startswith("UK")]),  # faulty there
    }


def _slope(x: pd.Series, y: pd.Series) -> float:
    """In logarithms, around each country's mean."""
    both = pd.DataFrame({"x": x, "y": y})
    both = both[((both > 0) & (both < np.inf)).all(axis=1) & ~both.index.str.endswith("ZZ")]
    logs = both.apply(np.log)
    logs -= logs.groupby(logs.index.str[:2]).transform("mean")
    return float(logs["x"] @ logs["y"] / (logs["x"] @ logs["x"]))


if __name__ == "__main__":
    print(elasticities(Path(sys.argv[1])))
