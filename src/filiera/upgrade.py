"""Opens a results folder of any release as today's code expects it, and never writes to it.

Whatever an earlier format lacks or spells differently is mended here, in memory, and nowhere else.
Each migration looks for the old shape itself, because a run that stopped short may have left tables
of two formats side by side.
"""

import json
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import pandas as pd
from pydantic import BaseModel, TypeAdapter, ValidationError

from filiera.core.arrays import to_array, to_frame
from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.files import FINGERPRINTS, recorded
from filiera.core.folder import Folder, Tables
from filiera.core.store import FORMAT_VERSION, kind_of, read_table
from filiera.economy.footprints import compute_footprints
from filiera.trade.market import USUAL_SPACING_KM
from filiera.trade.share_partners import partner_trade
from filiera_schemas.study import Study
from filiera_schemas.tables import TABLES

# Release 0.1 alone wrote this table, which holds its `model` settings.
_ONLY_IN_0_1 = "work/closure"
_EMPTY_IN_0_1 = {
    "zones": ("coefficients", "equivalent_distances", "observed_flows", "visitors"),
    "work/links": ("partner_places", "partner_trade", "port_statistics", "road_pairs", "terminals"),
    "work/traffic": ("border_traffic",),
}
_SENDERS_ITEMS = ["user_time", "user_cost", "user_choice"]  # of an appraisal
# By table: the columns that it has gained, and what was true of it before.
_LATER_COLUMNS: dict[str, dict[str, Any]] = {
    "work/decay": {"level": 0.0, "anchor": "", "spacing_km": USUAL_SPACING_KM},
    "work/partner_places": {"landlocked": False},
    "freight_pipelines": {"scope": "import", "tanker_tonnes": 0.0},
    "work/nodes": {"mode": "road", "country": ""},
    "work/links": {"mode": "road"},
    # Chapter 9 is "miscellaneous". The mode choice of 0.1 does not look at chapters.
    "work/commodities": {"chapter": 9, "foreign_chapter": 9, "pipeline_share": 0.0},
}


def open_build(path: Path) -> Build:
    return Build(stored_study(path), open_tables(path))


def open_tables(path: Path) -> Folder:
    if _is_current(path):
        return Folder(path, recorded=_recorded_hashes(path))
    tables = Folder(path)
    # Tables that no longer have a schema still read as they were stored.
    retired = (name for name in tables.names("work/**/*") if kind_of(name) not in TABLES)
    tables = tables.with_tables({name: _as_stored(tables, name) for name in retired})
    for migration in _TABLE_MIGRATIONS:
        tables.add(migration(tables))
    _footprints_of_format_4(tables)
    return tables


def read_manifest(path: Path) -> dict[str, Any]:
    """Empty if the last run stopped short."""
    return _read_json(path / "manifest.json")


def _is_current(path: Path) -> bool:
    version = read_manifest(path).get("format_version", 0)
    if version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a later Filiera. Upgrade to open it.")
    return version == FORMAT_VERSION


def _recorded_hashes(path: Path) -> set[str]:
    """Of what the jobs wrote, and so validated."""
    records = map(recorded, path.glob(f"{FINGERPRINTS}/*.json"))
    return {digest for record in records for digest in record.get("outputs", {}).values()}


# Tables


def _as_stored(tables: Folder, name: str) -> pd.DataFrame:
    """Without today's schema, which it may not fit."""
    return read_table(tables.path / f"{name}.parquet", trusted=True)


def _later_columns(tables: Folder) -> Tables:
    for name, columns in _LATER_COLUMNS.items():
        if name in tables and not set(columns) <= set(stored := _as_stored(tables, name)):
            yield name, stored.assign(**{c: v for c, v in columns.items() if c not in stored})


def _freight_and_trade_of_0_1(tables: Folder) -> Tables:
    """It had no partners, terminals or traffic across the border, and less evidence on trade."""
    if _ONLY_IN_0_1 in tables:
        for companion, names in _EMPTY_IN_0_1.items():
            if companion in tables:
                yield from ((f"work/{name}", pd.DataFrame()) for name in names)


def _households_of_0_1(tables: Folder) -> Tables:
    """They lived where they worked, and paid no income tax."""
    if _ONLY_IN_0_1 in tables and "work/employment" in tables:
        employment = tables["work/employment"]
        finest = employment[employment["level"] == tables.zones.finest]
        jobs = finest.groupby("zone", as_index=False)["employment"].sum()
        zones, workers = jobs["zone"], jobs["employment"]
        yield "commuting", pd.DataFrame({"origin": zones, "destination": zones, "workers": workers})
        yield "work/income_tax", pd.DataFrame({"zone": zones, "income": workers, "tax": 0.0})


def _several_countries_of_format_1(tables: Folder) -> Tables:
    """Their national tables and extensions had names of their own."""
    if "work/nations" in tables and "country" not in tables["work/national"]:
        yield "work/national", tables["work/nations"]
        yield "work/extensions", tables["work/country_extensions"]
        yield "work/coefficients", pd.DataFrame()


def _pay_of_format_2(tables: Folder) -> Tables:
    """An industry's pay was the same share of its output in all of a country's zones."""
    for name in tables.names("industries/*"):
        if "pay" not in (stored := _as_stored(tables, name)):
            zones, national, level = tables.zones, tables.national, name.partition("/")[2]
            rates = national.in_each(
                lambda one: one.pay_rates if one.pay.any() else one.pay * float("nan"),
                zones.ancestors(zones.top, level),
            )
            axes = {"zone": zones.codes(level), "industry": national.industries.codes}
            paid = to_frame(axes, pay=to_array(stored, axes, "output") * rates)
            yield name, stored.merge(paid)


def _labour_of_format_2(tables: Folder) -> Tables:
    """It knew neither the self-employed nor the unemployed."""
    for accounts in tables.names("industries/*"):
        for kind in ("labour", "work/self_employed_earnings"):
            if (name := accounts.replace("industries", kind, 1)) not in tables:
                yield name, pd.DataFrame()


def _foreign_figures_of_format_2(tables: Folder) -> Tables:
    """It did not keep the figures of each place's foreign trade."""
    if "zones" in tables and "work/foreign_figures" not in tables:
        yield "work/foreign_figures", pd.DataFrame()


def _partners_of_format_2(tables: Folder) -> Tables:
    """Every zone had the partners of its country, or of its top zone."""
    if "foreign_trade" not in tables or tables.names("foreign_trade/*"):
        return
    level, stored = tables.listed_levels[-1], tables["foreign_trade"]
    if f"work/margins/{level}" in tables:
        old = {"work/foreign_trade": stored}
        trade = partner_trade(tables.with_tables(old), level, by_distance=False)
        yield f"foreign_trade/{level}", trade.to_frame(level)


def _loading_points_of_format_3(tables: Folder) -> Tables:
    """Lorries started at the zones' centres or, with `spread`, at each finest zone's."""
    if "work/links" not in tables or "work/loading_points" in tables:
        return
    freight, points = stored_study(tables.path).freight, pd.DataFrame()
    if freight and freight.network and freight.network.spread:
        zones, level = tables.zones, tables.listed_levels[-1]
        owners = zones.at(level)["zone"].to_numpy()[zones.ancestors(level)]
        finest = zones.at(zones.finest)[["lon", "lat", "area_km2"]].fillna(0)
        points = finest.assign(zone=owners, tonnes=zones.people + 1e-9, country="")
    yield "work/loading_points", points


def _modal_split_of_format_3(tables: Folder) -> Tables:
    """No study gave one."""
    if "work/links" in tables and "work/modal_split" not in tables:
        yield "work/modal_split", pd.DataFrame()


def _routes_of_format_4(tables: Folder) -> Tables:
    """They were not stored, so the first question finds them."""
    if "work/links" in tables and "work/base_routes" not in tables:
        yield "work/base_routes", pd.DataFrame()


def _ports_of_format_3(tables: Folder) -> Tables:
    """Their statistics stood beside the model, and took no part in it."""
    if "work/port_statistics" in tables and "port" not in _as_stored(
        tables, "work/port_statistics"
    ):
        yield "work/port_statistics", pd.DataFrame()
    if "freight_ports" in tables and "tonnes" not in (ports := _as_stored(tables, "freight_ports")):
        ours = ports["foreign_tonnes"] + ports["ferry_tonnes"]
        unknown = dict.fromkeys(("road_tonnes", "rail_tonnes", "barge_tonnes"), float("nan"))
        none = [f"{way}_tonnes" for way in ("pipeline", "works", "transshipped", "short_sea")]
        yield "freight_ports", ports.assign(tonnes=ours, **unknown, **dict.fromkeys(none, 0.0))


def _senders_savings_of_format_1(tables: Folder) -> Tables:
    """A summary had only their sum. It divides as their present values do, and all of it was
    counted as time or money."""
    for name in tables.names("scenarios/*/summary"):
        summary = tables[name]
        total = summary[summary["measure"] == "user_savings"]
        if total.empty or "user_choice_savings" in summary["measure"].tolist():
            continue
        values = tables[name.removesuffix("summary") + "appraisal"].set_index("item")
        parts = values["present_value"].reindex(_SENDERS_ITEMS, fill_value=0.0)
        parts *= total["change"].item() / (parts.sum() or 1)
        rows = pd.DataFrame({"measure": parts.index + "_savings", "change": parts.to_numpy()})
        rows["title"] = total["title"].item()
        yield name, pd.concat([summary, rows], ignore_index=True)


def _money_of_format_3(tables: Folder) -> Tables:
    """Every scenario was in that of the study's year."""
    for name in tables.names("scenarios/*/summary"):
        if "deflator" not in (stored := tables[name]):
            yield name, stored.assign(price_year=tables.about["price_year"], deflator=1.0)


def _scenarios_of_format_4(tables: Folder) -> Tables:
    """They had no years, and no changes in prices or in the trade with each partner."""
    for summary in tables.names("scenarios/*/summary"):
        for kind in ("yearly", "prices", "foreign_trade"):
            if (name := summary.removesuffix("summary") + kind) not in tables:
                yield name, pd.DataFrame()


def _footprints_of_format_4(tables: Folder) -> None:
    """It had none. They need the model, so they wait until they are asked for."""

    def computed(level: str) -> Tables:
        return compute_footprints(Build(stored_study(tables.path), tables), level)

    for level in (name.partition("/")[2] for name in tables.names("multipliers/*")):
        if f"footprints/{level}" not in tables:
            names = f"footprints/{level}", f"footprints_by_use/{level}"
            tables.defer(names, partial(computed, level))


# In order. Each yields the tables to hold in memory, and the next one sees them.
_TABLE_MIGRATIONS: list[Callable[[Folder], Tables]] = [
    _later_columns,
    _ports_of_format_3,
    _freight_and_trade_of_0_1,
    _households_of_0_1,
    _several_countries_of_format_1,
    _foreign_figures_of_format_2,
    _partners_of_format_2,
    _pay_of_format_2,
    _labour_of_format_2,
    _loading_points_of_format_3,
    _modal_split_of_format_3,
    _senders_savings_of_format_1,
    _money_of_format_3,
    _routes_of_format_4,
    _scenarios_of_format_4,
]


# Settings


def stored_study(path: Path) -> Study:
    """The settings that a folder was built with."""
    settings = _read_json(path / "work/study.json") or read_manifest(path).get("settings")
    if not settings:  # a run of 0.1 that stopped short
        settings = {"name": path.name}
        if _ONLY_IN_0_1 in (tables := Folder(path)):
            settings["model"] = _as_stored(tables, _ONLY_IN_0_1).iloc[0].to_dict()
    return _as_built(Study, _prices_of_format_4(settings), f"{path}: settings")


def _prices_of_format_4(settings: dict[str, Any]) -> dict[str, Any]:
    """Its own scenarios were solved with prices fixed. New questions get today's default."""
    if "prices" in settings.get("model", {}):
        return settings
    scenarios = settings.get("scenarios", {})
    return settings | {"scenarios": {k: v | {"prices": "fixed"} for k, v in scenarios.items()}}


def _as_built(annotation: Any, value: Any, place: str) -> Any:
    """Validated where possible. The tables were built with it, so no later check may refuse it."""
    try:
        return TypeAdapter(annotation).validate_python(value)
    except ValidationError:
        kind = max(_alternatives(annotation), key=lambda kind: _likeness(kind, value))
    if not _likeness(kind, value):
        return value
    if isinstance(value, list):
        return [_as_built(get_args(kind)[0], item, place) for item in value]
    if get_origin(kind) is dict:
        return {key: _as_built(get_args(kind)[1], value[key], f"{place}.{key}") for key in value}
    fields = kind.model_fields
    for key in value.keys() - fields.keys():
        warnings.warn(f"{place}.{key} is no longer a key, and is ignored.", stacklevel=1)
    known = (key for key in value if key in fields)
    return kind.model_construct(
        **{key: _as_built(fields[key].annotation, value[key], f"{place}.{key}") for key in known}
    )


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _alternatives(member)
    else:
        yield annotation


def _likeness(kind: Any, value: Any) -> int:
    """0 unless both are the same sort of container. A section gains by each key that it knows."""
    if get_origin(kind) in (list, dict):
        return isinstance(value, get_origin(kind))
    if not (isinstance(value, dict) and isinstance(kind, type) and issubclass(kind, BaseModel)):
        return 0
    fields = kind.model_fields
    if "kind" in fields and value.get("kind") not in get_args(fields["kind"].annotation):
        return 0
    return 1 + len(value.keys() & fields.keys())


def _read_json(file: Path) -> dict[str, Any]:
    if not file.exists():
        return {}
    try:
        return json.loads(file.read_bytes(), object_hook=_without_preset)
    except ValueError as error:
        raise InputError(f"{file} is damaged: {error}.\nRun the study again.") from None


def _without_preset(keys: dict[str, Any]) -> dict[str, Any]:
    """A stored table has its preset's keys written out, and that preset may since have changed."""
    return {key: value for key, value in keys.items() if key != "preset"}
