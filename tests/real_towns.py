"""Fits and scores the small-area model and the commuting gravity. `--write` ships the fits.

python tests/real_towns.py DATA TRUTH [--write]
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from fits import commuters, small_areas

from filiera.accounts.small_area import Indicators
from filiera.core.files import resource


def _read(path, **options):
    return pd.read_csv(path, dtype=str, **options)


def _figures(frame, key, *columns):
    return frame.set_index(key)[list(columns)].apply(pd.to_numeric, errors="coerce").fillna(0)


def _towns_2011(data):
    codes = dict.fromkeys(("municipality", "province", "municipality_2020"), str)
    return pd.read_csv(data / "italy-geography/municipalities_2011.csv", dtype=codes)


def _italian_area(data, counts):
    """`counts` are jobs by municipality of 2020 and section."""
    towns = _towns_2011(data).groupby("municipality_2020")
    places = towns[["population_2011", "area_km2"]].sum().loc[counts.index]
    trips = _read(data / "commuting-municipalities/pendolari_2021_in_out_self_sum.csv", sep=";")
    trips = _figures(trips, "procom", "in", "self").loc[counts.index]
    beds = _read(data / "tourism-municipalities/istat-facilities-2018.csv").dropna(
        subset="cod istat"
    )
    beds = _figures(beds, "cod istat", "totale esercizi ricettivi letti").loc[counts.index]
    indicators = Indicators(
        *places.to_numpy(float).T,
        workers=trips.sum(axis=1).to_numpy(),
        inbound=trips["in"].to_numpy(),
        beds=beds.iloc[:, 0].to_numpy(),
    )
    return small_areas.Area(indicators, counts.index.str[:3].to_numpy(), counts, ("P", "Q"))


def _matrix(rows, zone, section, value):
    cells = rows.astype({value: float}).pivot(index=zone, columns=section, values=value)
    return cells.fillna(0)


def _finland(data):
    key = _read(data / "finland-postal-areas/postal_area_key.csv").set_index("postal_code")
    rows = _read(
        data / "finland-postal-areas/paavo_9_koko.csv", sep=";", skiprows=2, encoding="latin1"
    )
    rows["town"] = rows["Postal code area"].str[:5].map(key["municipality"])
    sections = [name for name in rows if name.endswith("(TP)") and name[1] == " "]
    known = ["Inhabitants, total, 2017 (HE)", "Surface area", "Workplaces, 2016 (TP)"]
    towns = _figures(rows, "town", *known, *sections).groupby("town").sum()
    people, square_metres, jobs = towns[known].to_numpy(float).T
    counts = towns[sections].rename(columns=lambda name: name[0]).drop(columns=["T", "U", "X"])
    region = key.groupby("municipality")["region"].first()[towns.index].to_numpy()
    return small_areas.Area(Indicators(people, square_metres / 1e6, jobs), region, counts)


def areas(data, truth):
    brescia = _read(data / "asia-provinces-sections/imprese_sezioni_comuni.csv")
    brescia = brescia.query("anno == '2018' and indicatore == 'addetti'")
    lazio = _read(truth / "lazio-jobs-2023/jobs_lazio_2023.csv")
    lazio = lazio[lazio["ateco"].str.len() == 1]
    return {
        "Brescia": _italian_area(data, _matrix(brescia, "codice_istat", "sezione", "valore")),
        "Lazio": _italian_area(data, _matrix(lazio, "municipality", "ateco", "persons_employed")),
        "Finland": _finland(data),
    }


def german_districts(data):
    """The districts, and their commuters with a row for each workplace."""
    wide = pd.read_csv(data / "germany-commuting/commuting_wide.csv", index_col=0)
    units = _read(data / "lau-population/lau_2019.csv.gz").query("country == 'DE'")
    units = units.assign(
        population=units["population"].astype(float),
        area_km2=units["total_area_m2"].astype(float),  # Germany's are in km2
    ).groupby(units["lau_code"].str[:5])
    districts = units[["population", "area_km2"]].sum().loc[wide.columns].assign(island="")
    labels = json.loads((data / "nuts-label-points/NUTS_LB_2021_4326.geojson").read_bytes())
    points = {f["properties"]["NUTS_ID"]: f["geometry"]["coordinates"] for f in labels["features"]}
    districts[["lon", "lat"]] = [points[code] for code in units["code_2016"].first()[wide.columns]]
    return districts, wide


def _provinces(towns):
    """Each lies at the middle of its land, as the label points of NUTS do."""
    moments = towns[["lon", "lat"]].mul(towns["area_km2"], axis=0).groupby(towns["province"]).sum()
    provinces = towns.groupby("province").agg(
        {"population": "sum", "area_km2": "sum", "island": "first"}
    )
    return provinces.join(moments.div(provinces["area_km2"], axis=0))


def countries(data):
    towns = _towns_2011(data).rename(columns={"population_2011": "population"})
    towns["island"] = towns["region"].map({19: "Sicily", 20: "Sardinia"}).fillna("")
    trips = pd.read_csv(data / "commuting-municipalities/pendo2011_S_aggregato.csv.gz", sep=";")
    home, work, workers = trips[trips["procom_lavoro"] > 0].to_numpy().T
    find = pd.Index(towns["municipality"].astype(int)).get_indexer
    italy = commuters.Country.of(towns, find(home), find(work), workers)
    province = pd.factorize(towns["province"], sort=True)[0]
    ends = province[find(home)], province[find(work)]
    provinces = commuters.Country.of(_provinces(towns), *ends, workers)

    districts, wide = german_districts(data)
    work, home = np.nonzero(wide.to_numpy())
    germany = commuters.Country.of(districts, home, work, wide.to_numpy()[work, home])
    return {"Italian towns": italy, "Italian provinces": provinces, "German districts": germany}


def main(data, truth, write):
    counted = areas(data, truth)
    print(small_areas.scores(counted, without={"Lazio": "058091"}).round(1).to_string())
    observed = countries(data)
    print(commuters.scores(observed).round(1).to_string())
    if write:
        small_areas.refit(list(counted.values())).round(4).to_csv(resource("towns/small_area.csv"))
        gravity = asdict(commuters.refit(list(observed.values())))
        stored = {
            "origin": "Fitted on ISTAT's 2011 census and on Seidel and Wickerath (2020)",
            "parameters": {name: round(value, 3) for name, value in gravity.items()},
        }
        resource("towns/commuting.json").write_text(json.dumps(stored, indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), "--write" in sys.argv)
