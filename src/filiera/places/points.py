"""The zones in which points lie."""

import numpy as np
import pandas as pd
import shapely

from filiera.core.arrays import Array
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer, joined
from filiera.core.zones import Zones
from filiera.places.geography import km_apart, nearest
from filiera.places.observed_zones import zone_sets
from filiera.reading.labels import each
from filiera.reading.plausibility import KM_A_DEGREE
from filiera.reading.rows import Rows
from filiera.reading.shapes import geometries

_OFF_THE_EDGE_KM = 15  # outlines are coarse, and works stand on the shore; an assumption


def zones_of_rows(rows: Rows, places: Gazetteer, boundaries: pd.DataFrame | None) -> Array:
    """Each row's zones, `joined`, from `lon` and `lat`, `geometry` or `zone`. Empty if outside."""
    if "lon" in rows and "lat" in rows:
        lon, lat = rows.numbers("lon", signed=True), rows.numbers("lat", signed=True)
    elif "geometry" in rows:
        centres = shapely.centroid(geometries(rows.text("geometry")))
        lon, lat = shapely.get_x(centres), shapely.get_y(centres)
    elif "zone" in rows:
        return zone_sets(rows, "zone", places).to_numpy()
    else:
        raise InputError(
            f"{rows.table.label} does not say where its rows are.\n"
            "Give it `lon` and `lat`, or `zone`, or name yours with the table's `columns`."
        )
    rows.refuse(
        ~((np.abs(lon) <= 180) & (np.abs(lat) <= 90)),
        "this is no point in degrees.",
        "Give longitude and latitude in WGS84.",
    )
    found = zones_of_points(pd.DataFrame({"lon": lon, "lat": lat}), places.zones, boundaries)
    rows.doubt(
        (found == "") & (2 * (found == "").sum() > len(found)),
        "this point lies outside every zone, like most of the table's.",
        "Check that longitude and latitude are not swapped, or give the table `confirmed: true`.",
    )
    return each(pd.Series(found), lambda code: joined([code]))


def zones_of_points(points: pd.DataFrame, zones: Zones, boundaries: pd.DataFrame | None) -> Array:
    """The code of the finest zone that holds each point, or an empty text. Unless the zones have
    outlines, it is the one with the nearest centre."""
    finest = zones.at(zones.finest)
    codes, found = finest["zone"].to_numpy(), np.full(len(points), "", object)
    drawn = boundaries[boundaries["zone"].isin(codes)] if boundaries is not None else None
    if drawn is None or drawn.empty:
        closest = finest.iloc[nearest(points, finest)]
        reach = np.sqrt(closest["area_km2"].fillna(np.inf).to_numpy()) + _OFF_THE_EDGE_KM
        return np.where(km_apart(points, closest) <= reach, closest["zone"], "")
    outlines = shapely.from_geojson(
        '{"type":"MultiPolygon","coordinates":' + drawn["polygons"] + "}"
    )
    point, outline = shapely.STRtree(outlines).query_nearest(
        shapely.points(points[["lon", "lat"]].to_numpy()),
        max_distance=_OFF_THE_EDGE_KM / KM_A_DEGREE,
        all_matches=False,
    )
    found[point] = drawn["zone"].to_numpy()[outline]
    return found
