"""A stand-in for Eurostat's API, on loopback, with the habits that its users have reported.

Regional figures are the real ones, all served as if of YEAR and, for the accounts, in NUTS 2024.
The Dutch supply and use at purchasers' prices are real replies. Every other national table is
SYNTHETIC, made from WIOD's of 2014; so are jobs by division, tonnes unloaded and the shapes.
"""

import json
import threading
import zlib
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import shapely
from support import DATA

from filiera_schemas.countries import COUNTRIES, EU

YEAR, EARLIER = "2019", "2015"  # the national tables have both
NO_BASIC_PRICES = {"DE", "NL"}
NO_IMPORT_TABLE = {"BG"}
SUPPRESSING = {"CY", "DK", "HR", "IE", "LT", "LU", "MT", "PL"}
UNBALANCED = {"BE", "BG", "FI", "PT", "SE"}
WITH_DIVISIONS = {"FR", "DK"}
STOCKS_AS_ONE = {"AT", "ES"}
NO_BUSINESS_STATISTICS = {"FI", "MT", "CY"}

_SPLIT = {
    "N": ["N77", "N78", "N79", "N80-82"],
    "Q": ["Q86", "Q87_88"],
    "R_S": ["R90-92", "R93", "S94", "S95", "S96"],
    "L68": ["L68A", "L68B"],
    **{old: [old[0]] for old in ("D35", "O84", "P85")},
}
_FINAL = {
    **{"CONS_h": "P3_S14", "CONS_np": "P3_S15", "CONS_g": "P3_S13"},
    **{"GFCF": "P51G", "INVEN": "P52", "EXP": "P6"},
}


def json_stat(frame):
    """A reply with the frame's `value` and its other columns as dimensions. NaN is confidential."""
    keys = [column for column in frame if column != "value"]
    codes = {key: sorted(set(frame[key])) for key in keys}
    places = [pd.Index(codes[key]).get_indexer(frame[key]) for key in keys]
    size = [len(some) for some in codes.values()]
    positions = np.ravel_multi_index(places, size).astype(str) if len(frame) else []
    cells = dict(zip(positions, frame["value"]))
    reply = {
        "id": keys,
        "size": size,
        "dimension": {
            key: {"category": {"index": {code: i for i, code in enumerate(some)}}}
            for key, some in codes.items()
        },
        "value": {at: value for at, value in cells.items() if not np.isnan(value)},
        "status": {at: "c" for at, value in cells.items() if np.isnan(value)},
    }
    return 200, json.dumps(reply).encode()


def _bulk(name, year):
    table = pd.read_csv(DATA / name, sep="\t", dtype=str).rename(columns=str.strip)
    keys = table.iloc[:, 0].str.split(",", expand=True)
    keys.columns = table.columns[0].partition("\\")[0].split(",")
    value = pd.to_numeric(table[year].str.split(" ").str[0], errors="coerce")
    return keys.assign(value=value).dropna()


def _in_nuts_2024(frame, version):
    """By the populations of 2021, so that the way back is not the same sum reversed."""
    overlaps = pd.concat(
        pd.read_csv(DATA / f"nuts-correspondence/n{level}_cm_v{version}_v2024.csv")
        for level in (2, 3)
    )
    old = overlaps[f"code_v{version}"]
    overlaps["share"] = overlaps["pop21"] / overlaps.groupby(old)["pop21"].transform("sum")
    parts = frame.merge(overlaps.query("share > 0"), left_on="geo", right_on=old.name)
    parts = parts.assign(geo=parts["code_v2024"], value=parts["value"] * parts["share"])
    both = pd.concat([parts[frame.columns], frame[~frame["geo"].isin(old)]])
    return both.groupby([key for key in frame if key != "value"], as_index=False).sum().round(2)


@cache
def jobs():
    """Thousands, of 2017, in NUTS 2016."""
    table = pd.read_csv(DATA / "eurostat-nuts3-employment/Eurostats_NUTS3_Empers.csv")
    table = table.query("Date == 2017").drop(columns="Date").melt("GeoId").dropna()
    sector = table["variable"].str.partition("/")[2].replace({"M-N": "M_N", "": "TOTAL"})
    found = {"nace_r2": sector, "geo": table["GeoId"].str[10:], "value": table["value"] / 1000}
    return pd.DataFrame(found).assign(unit="THS", wstatus="EMP")


def _divisions():
    regions = jobs().query("nace_r2 == 'TOTAL' and geo.str.fullmatch('..[^Z].')")
    regions = regions[~regions["geo"].str[:2].isin(NO_BUSINESS_STATISTICS)][["geo", "value"]]
    table = regions.merge(pd.Series([f"C{d}" for d in range(10, 34)], name="nace_r2"), how="cross")
    rng = np.random.default_rng(0)
    value = (table["value"] * 5 * rng.lognormal(0, 0.7, len(table))).round()
    return table.assign(indic_sb="V16110", value=value.where(rng.random(len(table)) > 0.08))


def _gdp():
    table = pd.read_csv(DATA / "eurostat-regional-accounts/nama_10r_3gdp_linear.csv.gz")
    table = table.query(f"TIME_PERIOD == {YEAR}").rename(columns={"OBS_VALUE": "value"})
    return _in_nuts_2024(table[["unit", "geo", "value"]].dropna(), 2021)


def _tonnes():
    """Of 2015, in NUTS 2013."""
    table = pd.read_csv(
        DATA / "eurostat-road-tonnes-loaded/road_go_na_rl3g_transport.tsv", sep="\t"
    )
    value = pd.to_numeric(table["2015"], errors="coerce")
    return table[["nst07", "unit", "geo"]].assign(value=value).dropna()


_REGIONAL = {
    "demo_r_pjanaggr3": lambda: _bulk("eurostat-regional-accounts/demo_r_pjanaggr3.tsv", YEAR),
    "nama_10r_2hhinc": lambda: _in_nuts_2024(
        _bulk("eurostat-regional-accounts/nama_10r_2hhinc_tabular.tsv", YEAR), 2021
    ),
    "tour_occ_nin2": lambda: _bulk("eurostat-tourism-emissions/tour_occ_nin2.tsv", "2023"),
    "nama_10r_3empers": lambda: _in_nuts_2024(jobs(), 2016),
    "nama_10r_3gdp": _gdp,
    "sbs_r_nuts06_r2": _divisions,
    "road_go_na_rl3g": _tonnes,
    "road_go_na_ru3g": _tonnes,
}


@cache
def _regional(dataset):
    return _REGIONAL[dataset]().assign(time=YEAR)


def _in_a64(table):
    """Both axes in Eurostat's codes, with WIOD's wider industries split evenly."""

    def split(codes):
        parts = {
            code: _SPLIT.get(code) or [_FINAL.get(code, code[:4] + code[4:].lstrip("CEJM"))]
            for code in codes
        }
        weights = {code: dict.fromkeys(some, 1 / len(some)) for code, some in parts.items()}
        return pd.DataFrame(weights).fillna(0)

    table = table.drop(index="U", errors="ignore").drop(columns=["U", "GO"])
    table = table @ split(table.columns).T
    return table if "VA" in table.index else split(table.index) @ table


@cache
def economy(country):
    """Synthetic: the make table, domestic and imported use, and WIOD's lines below them."""
    file = DATA / f"wiod-niot-europe/{COUNTRIES[country].iso3}_NIOT_nov16.csv"
    table = pd.read_csv(file, sep=";", thousands=" ", skiprows=[1]).query("Year == 2014")
    table = table.set_index(["Origin", "Code"]).iloc[:, 2:] / 1.3285
    domestic, imported, lines = (_in_a64(table.loc[o]) for o in ("Domestic", "Imports", "TOT"))
    domestic["P52"] -= domestic.sum(axis=1).clip(upper=0)  # rounding leaves a few rows below zero
    made = domestic.sum(axis=1)
    make = pd.DataFrame(np.diag(made), made.index, made.index)
    make.loc["G46"] *= 0.95  # manufacturers do some of the wholesaling
    goods = made[made.index.str.startswith("C")]
    make.loc["G46", goods.index] = 0.05 * made["G46"] * goods / goods.sum()
    return make, domestic, imported, lines


def _wedges(country):
    """Margins and taxes on each cell of use."""
    _, domestic, imported, _ = economy(country)
    basic = (domestic + imported).clip(lower=0)
    margins = basic.mul(basic.index.str.startswith("C"), axis=0)
    margins = margins * (0.5 * basic.loc["G46"] / margins.sum()).replace(np.inf, 0).fillna(0)
    margins.loc["G46"] = -margins.sum()
    return margins, basic * np.where(basic.columns == "P3_S14", 0.1, 0.01)


def _supply(country):
    make, _, imported, _ = economy(country)
    margins, taxes = (cells.sum(axis=1) for cells in _wedges(country))
    others = {"P7": imported.sum(axis=1), "OTTM": margins, "D21X31": taxes}
    return _with_totals(make.assign(**others), make.columns)


def _use(country, at_basic_prices):
    make, domestic, imported, lines = economy(country)
    margins, taxes = _wedges(country)
    cells = domestic + imported if at_basic_prices else domestic + imported + margins + taxes
    added = make.sum() - (domestic + imported + taxes).sum()[make.columns]
    below = {"B1G": added, "D1": 0.55 * added.clip(lower=0), "P1": make.sum()}
    below["OP_NRES"] = lines.loc["PURNR", ["P3_S14"]]
    below |= {"D21X31": taxes.sum()} if at_basic_prices else {}
    return pd.concat([_with_totals(cells, make.columns), pd.DataFrame(below).T])


def _with_totals(cells, industries):
    cells = cells.assign(TOTAL=cells[industries].sum(axis=1))
    return pd.concat([cells, cells.sum().to_frame("TOTAL").T]).add_prefix("CPA_", axis=0)


def _as_published(table, country, product, user, flow="TOTAL"):
    table, rng = table.copy(), np.random.default_rng(zlib.crc32(f"{country}{user}".encode()))
    if country in UNBALANCED and user == "ind_use" and flow == "TOTAL":
        table.iloc[:40, :40] *= rng.normal(1, 0.01, (40, 40))
    if country in SUPPRESSING:  # and nothing tells these from the zeros
        table.loc[["CPA_C19", "CPA_C21", "CPA_H51"], ["C19", "C21", "H51"]] = 0
        table.loc["CPA_B":"CPA_C33", "C26"] = 0
    if country in WITH_DIVISIONS:
        for division in ("C10", "C11", "C12"):
            table[division] = table["C10-12"] / 3
            table.loc[f"CPA_{division}"] = table.loc["CPA_C10-12"] / 3
    if country in STOCKS_AS_ONE:
        table = table.rename(columns={"P52": "P5M"})
    cells = table.round(2).rename_axis(index=product, columns=user).stack().dropna()
    cells = cells[cells != 0].reset_index(name="value")
    return cells.assign(unit="MIO_EUR", stk_flow=flow, geo=country)


def _national(dataset, country):
    if country not in EU or dataset == "naio_10_cp1610" and country in NO_BASIC_PRICES:
        return pd.DataFrame(columns=["unit", "geo", "time", "value"])
    if dataset == "naio_10_cp15":
        parts = [_as_published(_supply(country), country, "prd_amo", "ind_impv")]
    else:
        use = _use(country, at_basic_prices=dataset == "naio_10_cp1610")
        parts = [_as_published(use, country, "prd_ava", "ind_use")]
    if dataset == "naio_10_cp1610" and country not in NO_IMPORT_TABLE:
        make, domestic, imported, _ = economy(country)
        for flow, cells in (("DOM", domestic), ("IMP", imported)):
            cells = _with_totals(cells, make.columns)
            parts.append(_as_published(cells, country, "prd_ava", "ind_use", flow))
    return pd.concat(part.assign(time=year) for part in parts for year in (EARLIER, YEAR))


_BEYOND_THE_EU = "NO CH UK ME MK AL RS TR RU ZA CA US MX AR BR CN JP KR IN ID SA AU DOM WRL_REST"
FIGARO_ORIGINS = [*EU, *_BEYOND_THE_EU.split()]
FIGARO_PARTNER = {"EE": "LV", "LV": "EE"}  # each sells the other a fiftieth of its exports


def figaro_from_partner(country):
    """Synthetic: by product and user, within what the buyer imports."""
    imported = economy(country)[2].drop(columns="P6").clip(lower=0)
    sold = economy(FIGARO_PARTNER[country])[1]["P6"].clip(lower=0) / 50
    return imported.mul((sold / imported.sum(axis=1)).clip(upper=0.5).fillna(0), axis=0)


def _figaro(country):
    """Synthetic: WIOD's table in the layout of a real reply, with every zero written out."""
    _, domestic, imported, lines = economy(country)
    output, partner = domestic.sum(axis=1), figaro_from_partner(country)
    domestic, imported = domestic.drop(columns="P6"), imported.drop(columns="P6")
    taxes = lines.loc["TXSP", domestic.columns]
    added = output - (domestic.sum() + imported.sum() + taxes)[output.index]
    below = {"D1": 0.55 * added, "D29X39": 0.05 * added, "B2A3G": 0.4 * added, "D21X31": taxes}
    below |= {"OP_RES": lines.loc["PURR", ["P3_S14"]], "OP_NRES": lines.loc["PURNR", ["P3_S14"]]}
    blocks = {country: domestic, FIGARO_PARTNER[country]: partner, "WRL_REST": imported - partner}
    blocks["DOM"] = pd.DataFrame(below).T
    spelt = {"D": "D35", "O": "O84", "P": "P85", "L68A": "L", "L68B": "L", "P52": "P5M"}
    keys = ["c_orig", "ind_ava", "ind_use"]
    cells = pd.concat(blocks).stack().dropna().rename_axis(keys).reset_index(name="value")
    cells = cells.replace({"ind_ava": spelt, "ind_use": spelt}).groupby(keys)["value"].sum()
    axes = [FIGARO_ORIGINS, *([*cells.index.unique(key), "U"] for key in keys[1:])]
    cells = cells.reindex(pd.MultiIndex.from_product(axes, names=keys), fill_value=0).round(3)
    table = cells.reset_index().assign(freq="A", c_dest=country, unit="MIO_EUR", time=YEAR)
    table = table.sample(frac=1, random_state=0)
    return table[["freq", "ind_use", "ind_ava", "c_dest", "unit", "c_orig", "time", "value"]]


def reply(dataset, filters):
    """The status and the body for a query."""
    filters = {key: value for key, value in filters.items() if key not in ("format", "lang")}
    real = (
        DATA / f"eurostat-api-netherlands/{dataset}_{filters.get('geo')}_{filters.get('time')}.json"
    )
    if real.is_file():
        return 200, real.read_bytes()
    if dataset in ("naio_10_cp15", "naio_10_cp16", "naio_10_cp1610"):
        table = _national(dataset, filters["geo"])
    elif dataset == "naio_10_fcp_ii3":
        table = _figaro(filters["c_dest"])
    elif dataset in _REGIONAL:
        table = _regional(dataset)
    else:
        return (
            404,
            b'{"error":[{"status":404,"id":100,"label":"ERR_NOT_FOUND_4: no such dataset"}]}',
        )
    for key, value in filters.items():
        if key == "geoLevel":
            table = table[table["geo"].str.len() == 2 + int(value[-1])]
        elif key == "sinceTimePeriod":
            table = table[table["time"] >= value]
        elif key in table:
            table = table[table[key] == value]
        else:
            return 400, b'{"error":[{"status":400,"id":150,"label":"INVALID_QUERY_DIMENSION"}]}'
    return json_stat(table)


def write_shapes(cache_folder):
    """Synthetic: a hull around each region's label points, where the download would be kept."""
    shapes = json.loads((DATA / "nuts-label-points/NUTS_LB_2021_4326.geojson").read_text())
    points = {f["properties"]["NUTS_ID"]: f["geometry"]["coordinates"] for f in shapes["features"]}
    for feature, region in zip(shapes["features"], points, strict=True):
        inside = [point for code, point in points.items() if code.startswith(region)]
        hull = shapely.MultiPoint(inside).convex_hull.buffer(0.1, quad_segs=1)
        feature["geometry"] = hull.__geo_interface__
    path = cache_folder / "nuts-boundaries/NUTS_RG_20M_2021_4326.geojson"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(shapes))


@contextmanager
def serving():
    """The server, whose `asked` lists the requests. It is busy when first asked for jobs."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            dataset = address.path.rpartition("/")[2]
            busy = dataset == "nama_10r_3empers" and self.path not in server.asked
            server.asked.append(self.path)
            status, body = (413, b"") if busy else reply(dataset, dict(parse_qsl(address.query)))
            self.send_response(status)
            self.send_header("Content-Length", len(body))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
