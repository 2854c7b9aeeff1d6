"""Fits and scores the clues to each place's industries. `--write` ships the fits.

python tests/real_clues.py ITALY_2022_RESULTS DATA TRUTH [--write]
"""

import json
import sys
import tempfile
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from fits import clues as fits

from filiera.accounts.clues import clues_of, sections_of
from filiera.accounts.readers.clues import read_clues
from filiera.core.arrays import shares, to_array, wape
from filiera.core.build import Build
from filiera.core.classification import Classification
from filiera.core.files import resource, workflow_root
from filiera.core.folder import Folder
from filiera.core.running import run_steps
from filiera.pipeline.study_file import load_study, presets
from filiera.pipeline.templates import SOURCES, write_files
from filiera.places.steps import readers

# ASIA names its categories and gives no codes. These are the positions at which a code of ATECO
# 2025 begins among them (model-labelled).
CODES_FROM = """
10:101 13:102 14:103 17:104 21:105 24:106 29:1071 31:1072 32:1073 33:108 40:109 42:11 50:12
51:131 52:132 53:133 54:139 65:142 73:141 75:1511 76:1512 77:152 79:161 80:162 89:171 90:172
95:18 100:19 104:201 111:202 112:203 113:204 116:205 127:206 128:21 130:221 133:222 137:231
144:232 145:2331 146:2332 147:234 152:235 155:236 161:237 164:239 166:241 167:242 169:243
173:244 178:245 182:251 185:252 188:253 189:254 190:255 192:256 196:259 205:261 207:262 208:263
210:264 211:265 214:266 215:267 218:271 220:272 221:273 224:274 225:275 227:279 228:281 235:282
245:283 247:284 249:289 261:291 262:292 263:293 265:3011 266:3012 267:302 268:303 269:309 276:31
286:321 290:322 291:323 292:324 294:325 295:325010 296:325 298:325040 299:329 305:331 320:332
"""
REGIONS = presets()["asia-regions"]["sheets"]  # in the order of their codes
# Larger countries whose regions are all published, apart from Italy.
COUNTRIES = ["AT", "BE", "BG", "CZ", "DE", "EL", "ES", "FI", "FR", "HU", "PL", "RO", "SE"]
OTHER_SECTIONS = "BEHJMNR"  # in the rest, ASIA or the register lacks a division
MANUFACTURING = [str(division) for division in range(10, 34)]


def _asia(data):
    rows = pd.read_csv(
        data / "asia-regions-ateco/addetti_regione_ateco.csv", dtype={"Ateco 2": str}
    )
    return rows[rows["Regione"].isin(REGIONS)].rename(columns={"Ateco 2": "division"})


def firm_sizes(data):
    """Italy's jobs of 2018 over its firms of 2025: by division and, in manufacturing, by group."""
    jobs = (
        _asia(data).groupby(["division", "Descrizione"], sort=False)["Addetti"].sum().reset_index()
    )
    starts = {int(at): code for at, code in (pair.split(":") for pair in CODES_FROM.split())}
    made = jobs.assign(code=pd.Series(starts)).ffill().query("division in @MANUFACTURING")
    by_code, by_division = (
        rows.groupby(key)["Addetti"].sum() for rows, key in ((made, "code"), (jobs, "division"))
    )
    path = data / "firms-provinces-ateco/2025-06-30-Stock-Imprese-Attive-Italia.csv"
    firms = pd.read_csv(path, sep=";", dtype={"Sottocategoria": str})
    firms = firms.groupby("Sottocategoria")["Imprese Attive"].sum()

    def code_of(label):
        return next((label[:n] for n in range(6, 1, -1) if label[:n] in by_code), "")

    sizes = by_code / firms.groupby(code_of).sum()
    sizes = sizes.combine_first(by_division / firms.groupby(lambda label: label[:2]).sum())
    return sizes.dropna().round(1).rename_axis("industry").rename("value")


def _divisions(codes):
    names = [f"division {code}" for code in codes]
    table = pd.DataFrame({"code": names, "name": names, "sector": "", "nace": codes})
    return Classification(table, "industry")


def _clues(settings, tables):
    """By division, whatever the study's own industries are."""
    every = _divisions([f"{division:02}" for division in range(1, 100)])
    every = _divisions([code for code, s in zip(every.table["nace"], sections_of(every)) if s])
    settings = settings.model_copy(update={"workplaces": []})
    figures = read_clues(settings, tables.places, every, tables["work/boundaries"])
    return clues_of(figures, tables.zones, every)


def italy(tables, data, truth):
    """Regions, given Italy; Lazio's provinces, given Lazio; its towns, given their provinces."""
    zones = tables.zones
    clues = _clues(load_study(workflow_root() / "config/italy-2022.yaml").employment.clues, tables)
    codes = clues.industries.table["nace"]
    regions = _asia(data).pivot_table("Addetti", "Regione", "division", "sum").loc[REGIONS]
    regions = regions.reindex(columns=codes).to_numpy()
    axes = {"zone": zones.codes(zones.finest), "industry": tables.industry_list.codes}
    jobs = to_array(tables["work/employment"].query("level == @zones.finest"), axes, "employment")
    national = np.nansum(regions, 0) + 1
    totals = jobs @ (sections_of(tables.industry_list)[:, None] == clues.section)
    guess = shares(totals + 1e-9) * national

    rows = pd.read_csv(truth / "lazio-jobs-2023/jobs_lazio_2023.csv", dtype={"municipality": str})
    towns = rows.pivot(index="municipality", columns="ateco", values="persons_employed")
    towns = towns.reindex(columns=codes).fillna(0)
    provinces = towns.groupby(towns.index.str[:3]).sum()
    town = pd.Index(axes["zone"])
    return {
        "regions": fits.Area(clues, guess, zones.ancestors(zones.top), np.zeros(20), regions),
        "provinces": fits.Area(
            clues,
            guess,
            provinces.index.get_indexer(town.str[:3]),
            np.zeros(5),
            provinces.to_numpy(),
        ),
        "towns": fits.Area(
            clues,
            guess,
            towns.index.get_indexer(town),
            towns.index.str[:3].to_numpy(),
            towns.to_numpy(),
            True,
        ),
    }


def european_regions(country, data):
    """Its NUTS 2 regions, given the country, with its plants as the only clue."""
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), SOURCES["oecd"](country, 2022))
        study = load_study(Path(folder) / "study.yaml")
    run_steps(readers(study), Build(study, tables := Folder(about=study.about)))
    zones, clues = tables.zones, _clues(study.employment.clues, tables)
    made = clues.section == "C"
    people, plants = (zones.add_up(array, zones.top) for array in (zones.people, clues.plants))
    clues = replace(
        clues,
        industries=_divisions(MANUFACTURING),
        people=people,
        plants=plants[:, made],
        coast=None,
    )
    path = data / "eurostat-manufacturing-nuts2/EMPL_persons_raw_data.xlsx"
    rows = pd.read_excel(path, engine="calamine").dropna(subset="Sector")
    table = rows.pivot(index="NUTS_ID", columns="Sector", values="Empl_pers")
    table = table.reindex(zones.codes(zones.top))
    jobs = table[[f"C{division}" for division in MANUFACTURING]].to_numpy(float)
    guess = np.outer(shares(np.nansum(jobs, 1) + 1), np.nansum(jobs, 0) + 1)
    return fits.Area(clues, guess, np.arange(len(jobs)), np.zeros(len(jobs)), jobs)


def _plants_alone(area):
    clues = replace(area.clues, firms=None, area=None, districts=None, site_size=None)
    return replace(area, clues=clues, of_towns=False)


def _left_out(area, groups, fitted_on):
    """The error when each group of places is predicted by a fit on the others."""
    area, predicted = area.only("C"), np.zeros(area.true().shape)
    for group in np.unique(groups):
        predicted[groups == group] = area.predicted(fitted_on(groups != group))[groups == group]
    return 100 * wape(predicted, area.true())


def scores_in_italy(areas, sizes):
    """Errors without clues and with them. Each region is left out of its fit, in five groups;
    Lazio out of that of its provinces and towns; and each province out of that of its towns."""
    regions, provinces, towns = areas.values()
    on_regions = partial(fits.fit_manufacturing, [regions], sizes)
    unseen = on_regions(np.array(REGIONS) != "Lazio")
    on_towns = partial(fits.with_towns, unseen, towns)
    return {
        "regions": [regions.error(None), _left_out(regions, np.arange(20) % 5, on_regions)],
        "provinces": [provinces.error(None), provinces.error(unseen)],
        "towns": [towns.error(None), _left_out(towns, towns.parent, on_towns)],
    }


def score_in_europe(countries, areas, sizes):
    """Of the countries' regions together, left out of the fit in two halves."""
    rows = []
    for start in (0, 1):
        fitted = _without_firms(countries[1 - start :: 2], areas, sizes)
        rows += [(a.true().sum(), a.error(None), a.error(fitted)) for a in countries[start::2]]
    jobs, *errors = np.transpose(rows)
    return [np.average(error, weights=jobs) for error in errors]


def _without_firms(countries, areas, sizes):
    return fits.fit_manufacturing([_plants_alone(areas["towns"]), *countries], sizes)


def fitted(areas, countries, sizes):
    with_firms = fits.with_towns(fits.fit_manufacturing([areas["regions"]], sizes), areas["towns"])
    with_firms = asdict(fits.with_other_sections(with_firms, areas["regions"], OTHER_SECTIONS))
    without = asdict(_without_firms(countries, areas, sizes))
    own = ("plant_share", "plant_size")
    common = {key: with_firms[key] for key in with_firms if key not in own}
    return {
        "common": common | {"factory_town": without["factory_town"]},
        "with_firms": {key: with_firms[key] for key in own},
        "without_firms": {key: without[key] for key in own},
    }


def by_division(sizes):
    return sizes[MANUFACTURING].to_dict()


if __name__ == "__main__":
    results, data, truth = map(Path, sys.argv[1:4])
    sizes = firm_sizes(data)
    if "--write" in sys.argv:
        sizes.to_csv(resource("italy/firm_sizes.csv"))
    areas = italy(Folder(results), data, truth)
    countries = [european_regions(country, data) for country in COUNTRIES]
    print(scores_in_italy(areas, by_division(sizes)))
    print(score_in_europe(countries, areas, by_division(sizes)))
    if "--write" in sys.argv:
        text = json.dumps(fitted(areas, countries, by_division(sizes)))
        rounded = json.loads(text, parse_float=lambda figure: round(float(figure), 2))
        resource("towns/clues.json").write_text(json.dumps(rounded, indent=1) + "\n")
