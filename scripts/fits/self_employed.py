"""The self-employed's share of each industry's jobs, in Italy in 2023.

Studies use it only as a pattern inside the branches that their own country gives. To refit it:
python scripts/fits/self_employed.py DATA_FOLDER
"""

import re
import sys
from pathlib import Path

import pandas as pd

from filiera.core.files import resource

# Here they are professionals, whom the register of firms lacks, or its codes have changed.
_BY_JOBS = "G4[567]|M69_70|M71|M73|M74_75|P|Q86|R90-92|R93|S95|S96"
_MOST = 0.5  # an assumption: business accounts count the owners of property as workers
_IN_FARMING = 0.5  # AMECO, Italy in 2017


def _divisions(code: str) -> list[int]:
    whole = {"B": (5, 9), "D": (35,), "F": (41, 43), "I": (55, 56), "L": (68,)}
    ends = [int(number) for number in re.findall(r"\d\d", code)] or whole.get(code)
    return list(range(ends[0], ends[-1] + 1)) if ends else []


def by_section(data: Path) -> pd.Series:
    """Persons less employees in the business accounts. B stands for B and C."""
    path = data / "istat-frame-territoriale/frame_territoriale_2023.xlsx"
    with pd.ExcelFile(path, engine="calamine") as book:
        sheets = {n.split("_Sez_")[1][0]: n for n in book.sheet_names if "_Province_Sez_" in n}
        tables = {section: book.parse(name, header=2) for section, name in sheets.items()}
    persons = pd.concat(tables)[["Addetti", "Dipendenti"]].apply(pd.to_numeric, errors="coerce")
    return (persons["Addetti"] - persons["Dipendenti"]).groupby(level=0).sum()


def fit(data: Path) -> pd.Series:
    """Each industry gets its firms times its section's self-employed for a firm."""
    codes = pd.read_csv(resource("a64.csv"))["product"]
    counts = pd.read_csv(next((data / "eurostat-employment-a64-italy").glob("*.csv")))
    counts = counts[counts["anno"] == 2023]
    labels = counts["nace_r2"].str.replace(r"(?<=\d[-_])[A-Z]", "", regex=True)
    jobs = 1000 * counts.set_index(labels)["occupati_migliaia"][codes]
    register = pd.read_csv(next((data / "firms-provinces-ateco").glob("*.csv")), sep=";")
    by_division = register.groupby("Divisione")["Imprese Attive"].sum()
    firms = pd.Series({code: by_division.reindex(_divisions(code)).sum() for code in codes})
    section = pd.Series(jobs.index.str[0], jobs.index).replace({"C": "B"})
    whole, by_jobs = section.map(by_section(data)), jobs.index.str.fullmatch(_BY_JOBS)
    # One for each firm, where the section gives no figure to go by.
    per_firm = (whole / firms.groupby(section).transform("sum")).fillna(1)
    mixed = pd.Series(by_jobs, jobs.index).groupby(section).transform("any")
    own = (firms * per_firm.mask(mixed, 1)).mask(by_jobs, 0)
    rest = whole - own.groupby(section).transform("sum")
    own = own.mask(by_jobs, rest * jobs / (jobs * by_jobs).groupby(section).transform("sum"))
    shares = (own / jobs).mask(section == "A", _IN_FARMING).clip(upper=_MOST)
    return shares.rename_axis("industry").rename("value").round(3)


if __name__ == "__main__":
    fit(Path(sys.argv[1])).to_csv(resource("europe/self_employed.csv"))
