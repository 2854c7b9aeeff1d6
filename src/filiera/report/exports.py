"""Results in the formats of other tools."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd
import shapely

from filiera.accounts.unknown import unknown_measures
from filiera.core.arrays import ratio, to_array
from filiera.core.build import Build
from filiera.core.files import replacing, write_text
from filiera.core.folder import Folder
from filiera.economy.baseline import load_baseline
from filiera_schemas.measures import MEASURES
from filiera_schemas.vocabulary import FINAL_USES, MODES


def write_exports(build: Build, files: Mapping[str, Path]) -> None:
    write_pymrio(files["pymrio/metadata.json"].parent, build)
    for level in build.zones.levels:
        write_geojson(files[f"{level}.geojson"], build.tables, level)
    if "freight.omx" in files:
        write_omx(files["freight.omx"], build.tables)
        for name in build.study.scenario_names:
            write_omx(files[f"scenarios/{name}.omx"], build.tables, name)


def write_csv(frame: pd.DataFrame, file: TextIO) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def escaped(column: pd.Series) -> pd.Series:
        if column.dtype.kind in "fiub":
            return column
        return column.astype("str").str.replace(r"^([\s]*[=+\-@]|[\t\r])", r"'\1", regex=True)

    safe = pd.DataFrame({name: escaped(column) for name, column in frame.items()})
    safe.to_csv(
        file, index=False, header=escaped(frame.columns.to_series()).tolist(), lineterminator="\n"
    )


def multi_regional_table(build: Build, level: str) -> dict[str, pd.DataFrame]:
    """Product by product, in industry technology: Z, Y and the factors F. Imports are left out."""
    folder = build.tables
    baseline, zones = load_baseline(build, level), folder.zones.codes(level)
    accounts, flows = baseline.accounts, baseline.markets.trade.rows(slice(None))
    sectors = pd.MultiIndex.from_product([zones, folder.products], names=["region", "sector"])
    # Each origin's share of a destination's demand, by origin, product and destination.
    supplied = ratio(flows, accounts.demand.T[:, None, :]).swapaxes(0, 1)
    economy, production = baseline.economy, baseline.production
    inputs = ratio(
        economy.domestic[:, :, : economy.make.shape[2]], economy.make.sum(1, keepdims=True)
    )
    made = production.mix[production.top] * production.output[:, None, :]
    use = inputs[production.top] @ made.swapaxes(1, 2)
    intermediate = supplied[:, :, :, None] * use.swapaxes(0, 1)
    final = supplied[:, :, :, None] * accounts.domestic[:, :, 1:].swapaxes(0, 1)
    final[..., -1] = np.eye(len(zones))[:, None, :] * accounts.domestic[:, :, -1:]
    uses = pd.MultiIndex.from_product([zones, FINAL_USES], names=["region", "category"])
    unknown = unknown_measures(build, level)
    measures = {
        m: (made @ rate[:, :, None]).ravel()
        for m, rate in production.rates.items()
        if m != "output" and m not in unknown
    }
    return {
        "Z": pd.DataFrame(intermediate.reshape(len(sectors), -1), sectors, sectors),
        "Y": pd.DataFrame(final.reshape(len(sectors), -1), sectors, uses),
        "F": pd.DataFrame(measures, sectors).T.rename_axis("stressor"),
    }


def write_pymrio(path: Path, build: Build) -> None:
    """The top level, as `pymrio.load_all` reads it."""
    folder = build.tables
    unit, tables = folder.about["unit"], multi_regional_table(build, folder.zones.top)
    known = {name: m.unit.format(money=unit) for name, m in MEASURES.items()} | {"jobs": "persons"}
    units = [known.get(measure, "as given") for measure in tables["F"].index]
    core = {
        "Z": tables["Z"],
        "Y": tables["Y"],
        "unit": pd.DataFrame({"unit": unit}, tables["Z"].index),
    }
    factors = {"F": tables["F"], "unit": pd.DataFrame({"unit": units}, tables["F"].index)}
    for place, frames, kind in ((path, core, "IOSystem"), (path / "factors", factors, "Extension")):
        files = {}
        for name, frame in frames.items():
            with replacing(place / f"{name}.parquet") as partial:
                frame.to_parquet(partial)
            shape = {
                "nr_index_col": str(frame.index.nlevels),
                "nr_header": str(frame.columns.nlevels),
            }
            files[name] = {"name": f"{name}.parquet", **shape}
        described = {"files": files, "systemtype": kind, "name": "factors"}
        write_text(place / "file_parameters.json", json.dumps(described, indent=1))
    description = "Estimated by Filiera" + " from synthetic data" * folder.about["synthetic"]
    about = {
        "description": description,
        "name": folder.path.name,
        "system": "pxp",
        "version": "1",
        "history": [],
    }
    write_text(path / "metadata.json", json.dumps(about, indent=1))


def write_omx(path: Path, folder: Folder, scenario: str | None = None) -> None:
    """Tonnes and lorry trips a year, between the zones and then the gateways."""
    import openmatrix  # HDF5 is slow to load

    if scenario:
        freight = folder[f"work/matrices/{scenario}"]
        codes = freight["origin"].unique().tolist()
    else:
        freight, codes = folder["freight"], folder["work/connectors"]["zone"].tolist()
    axes = {"mode": MODES, "origin": codes, "destination": codes}
    matrices = dict(zip((f"tonnes_{mode}" for mode in MODES), to_array(freight, axes, "tonnes")))
    loaded, empty = (to_array(freight, axes, column)[0] for column in ("lorries", "empty_lorries"))
    matrices |= {"lorries_loaded": loaded, "lorries_empty": empty.T}
    with replacing(path) as partial, openmatrix.open_file(str(partial), "w", locking=False) as file:
        for name, matrix in matrices.items():
            file[name] = matrix
        for lookup in ("main_index", "number"):  # AequilibraE takes the first unless told
            file.create_mapping(lookup, np.arange(1, len(codes) + 1))
        file.create_mapping("code", np.array([code.encode() for code in codes]))
        file.attrs["synthetic"] = int(folder.about["synthetic"])  # PyTables has no such boolean


def write_geojson(path: Path, folder: Folder, level: str) -> None:
    """Zones with their totals: polygons where the study has them, and else points."""
    zones = folder.zones.at(level).set_index("zone").drop(columns="island")
    industries = folder[f"industries/{level}"]
    output, how = industries["output"], industries["how"]
    industries["output_spread_by_population"] = output * (how == "population")
    industries["output_modelled"] = output * (how == "modelled")
    table = zones.join(industries.groupby("zone").sum(numeric_only=True, min_count=1))
    if f"trade_totals/{level}" in folder:
        totals = folder[f"trade_totals/{level}"].query("products == 'all'")
        table = table.join(totals.pivot(index="zone", columns="measure", values="value"))
    if f"freight_totals/{level}" in folder:
        moved = folder[f"freight_totals/{level}"].pivot(
            index="zone", columns="movement", values="tonnes"
        )
        table = table.join(moved.add_prefix("tonnes_"))
    shapes = dict(folder["work/boundaries"].to_numpy()) if "work/boundaries" in folder else {}
    features = []
    for row in json.loads(table.reset_index().to_json(orient="records", double_precision=6)):
        geometry = {"type": "Point", "coordinates": [row["lon"], row["lat"]]}
        if row["zone"] in shapes:
            geometry = {"type": "MultiPolygon", "coordinates": _oriented(shapes[row["zone"]])}
        features.append({"type": "Feature", "properties": row, "geometry": geometry})
    about = {key: folder.about[key] for key in ("unit", "price_year", "synthetic")}
    collection = {"type": "FeatureCollection", **about, "features": features}
    write_text(path, json.dumps(collection, ensure_ascii=False, separators=(",", ":")))


def _oriented(polygons: str) -> Any:
    """Outer rings run counter-clockwise and holes clockwise (RFC 7946, 3.1.6)."""
    parts = [(rings[0], rings[1:]) for rings in json.loads(polygons)]
    oriented = shapely.orient_polygons(shapely.MultiPolygon(parts))
    return shapely.geometry.mapping(oriented)["coordinates"]
