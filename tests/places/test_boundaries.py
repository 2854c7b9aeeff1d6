"""Boundaries as GIS programs save them. Each file must give the squares that were drawn."""

import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely
from network_files import projected, rings, save_layer
from support import places_of, table

from filiera import InputError
from filiera.core import ledger
from filiera.places.boundaries import read_boundaries
from filiera.reading.locations import files_of
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table

UTM = "EPSG:32632"
TOWNS = pd.DataFrame({"zone": ["001", "002"], "population": 10, "lon": [9.25, 9.75], "lat": 45.25})
CODES = TOWNS[["zone"]]
SQUARES = np.array([shapely.box(9, 45, 9.5, 45.5), shapely.box(9.5, 45, 10, 45.5)])


def read(path, **keys):
    places = places_of(TOWNS.assign(level="town"), ["town"])
    found = rings(read_boundaries({"town": [Table(file=path, **keys)]}, places))
    return {
        zone: shapely.geometry.shape({"type": "MultiPolygon", "coordinates": polygons})
        for zone, polygons in found.items()
    }


def assert_squares(found):
    assert list(found) == ["001", "002"] and not shapely.has_z(list(found.values())).any()
    assert shapely.equals(list(found.values()), SQUARES).all()


def geojson(folder, shapes, codes=("001", "002")):
    features = [
        {"properties": {"zone": code}, "geometry": shape and shapely.geometry.mapping(shape)}
        for code, shape in zip(codes, shapes)
    ]
    return table(folder, json.dumps({"features": features}), "towns.geojson").file


def zipped(folder, *patterns):
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for file in (file for pattern in patterns for file in folder.glob(pattern)):
            archive.write(file, f"limits/{file.name}")
    return folder / "all.zip"


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "fgb", "geojson"])
@pytest.mark.parametrize("crs", ["EPSG:4326", UTM, "EPSG:3035"])
def test_any_format_in_any_system_zipped_or_not(tmp_path, suffix, crs):
    path = save_layer(tmp_path / f"towns.{suffix}", CODES, SQUARES, crs)
    for file in (path, zipped(tmp_path, "towns.*")):
        assert_squares(dict(sorted(read(file).items())))


def test_kml_topojson_geoparquet_and_wkt(tmp_path):
    names = CODES.rename(columns={"zone": "Name"})
    save_layer(tmp_path / "towns.kml", names, SQUARES, driver="KML")
    assert_squares(read(tmp_path / "towns.kml", columns={"zone": "Name"}))

    drawn = [
        {"type": "Polygon", "arcs": [[n]], "properties": {"zone": code}}
        for n, code in enumerate(CODES["zone"])
    ]
    topology = {
        "type": "Topology",
        "objects": {"towns": {"type": "GeometryCollection", "geometries": drawn}},
        "arcs": [list(square.exterior.coords) for square in SQUARES],
    }
    assert_squares(read(table(tmp_path, json.dumps(topology), "towns.json").file))

    about = {"encoding": "WKB", "crs": pyproj.CRS(UTM).to_json_dict()}
    geo = json.dumps({"primary_column": "geom", "columns": {"geom": about}})
    columns = {"zone": CODES["zone"], "geom": shapely.to_wkb(projected(SQUARES, UTM))}
    pq.write_table(pa.table(columns, metadata={"geo": geo}), tmp_path / "towns.parquet")
    assert_squares(read(tmp_path / "towns.parquet"))

    CODES.assign(WKT=shapely.to_wkt(SQUARES)).to_csv(tmp_path / "towns.csv", index=False)
    assert_squares(read(tmp_path / "towns.csv"))


def test_collections_heights_parts_and_lost_zeros(tmp_path):
    stray = shapely.LineString([(9, 45), (8, 44)])
    collection = shapely.GeometryCollection([shapely.MultiPolygon([SQUARES[0]]), stray])
    assert_squares(read(geojson(tmp_path, [collection, shapely.force_3d(SQUARES[1], 120)])))
    halves = [shapely.box(9.5, 45, 10, 45.25), shapely.box(9.5, 45.25, 10, 45.5)]
    found = read(geojson(tmp_path, [SQUARES[0], *halves], [1, 2, 2]))
    assert {zone: shape.area for zone, shape in found.items()} == {"001": 0.25, "002": 0.25}


def test_a_ring_that_crosses_itself_is_drawn_and_a_missing_shape_is_named(tmp_path):
    bow = shapely.Polygon([(9, 45), (9.5, 45.5), (9.5, 45), (9, 45.5)])
    with ledger.collecting() as entries:
        assert list(read(geojson(tmp_path, [bow, None]))) == ["001"]
    assert any('record 2: zone "002" has no shape' in e.adjustment for e in entries if e.warning)


def test_a_layer_is_chosen_by_its_shapes_or_by_name(tmp_path):
    path = tmp_path / "all.gpkg"
    save_layer(path, CODES, shapely.centroid(SQUARES), layer="centres")
    save_layer(path, CODES, SQUARES, layer="towns")
    assert_squares(read(path))
    save_layer(path, CODES, SQUARES[::-1], layer="old")
    with pytest.raises(InputError, match="all.gpkg has the sheets .*towns.*\n.*`sheets`"):
        read(path)
    assert_squares(read(path, sheets="towns"))
    with pytest.raises(InputError, match="sheet centres, record 1: .* not a polygon"):
        read(path, sheets="centres")


def test_a_shapefiles_other_files(tmp_path):
    path = save_layer(tmp_path / "towns.shp", CODES, SQUARES, UTM)
    assert path.with_suffix(".prj") in dict(files_of(Table(file=path)))  # so that an edit re-runs
    path.with_suffix(".shx").unlink()
    assert_squares(read(path))
    assert not path.with_suffix(".shx").exists()
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"towns.shp, record 1: .*degrees.*\n.*\.prj"):
        read(path)
    with pytest.raises(InputError, match="all.zip: limits/towns.shp has no .dbf"):
        read(zipped(tmp_path, "*.shp"))


def test_a_shapefiles_encoding_is_that_of_its_cpg_file(tmp_path):
    names = pd.DataFrame({"zone": ["Łódź", "Plzeň"]})
    path = save_layer(tmp_path / "towns.shp", names, SQUARES, encoding="CP1250")
    assert read_rows(Table(file=path), ["zone"]).text("zone").tolist() == ["Łódź", "Plzeň"]


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".gpkg", ".fgb"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix):
    path = save_layer(tmp_path / f"towns{suffix.replace('dbf', 'shp')}", CODES, SQUARES)
    content = path.with_suffix(suffix).read_bytes()
    path.with_suffix(suffix).write_bytes(content[: -60 if suffix != ".gpkg" else 9000])
    with pytest.raises(InputError, match=f"{path.name} cannot be read"):
        read(path)


def test_attributes_must_be_whole_and_as_many_as_the_shapes(tmp_path):
    path = save_layer(tmp_path / "towns.shp", CODES, SQUARES)
    attributes = path.with_suffix(".dbf").read_bytes()
    with pytest.raises(InputError, match="cut.dbf cannot be read"):
        read_rows(table(tmp_path, attributes[:-60], "cut.dbf"), ["zone"])
    save_layer(path, CODES[:1], SQUARES[:1]).with_suffix(".dbf").write_bytes(attributes)
    with pytest.raises(InputError, match="1 shapes for 2 records"):
        read(path)


def test_shapes_of_no_zone_or_in_the_wrong_place_are_refused(tmp_path):
    with pytest.raises(InputError, match="no shape is that of a town, such as 001.\n.*`columns`"):
        read(geojson(tmp_path, SQUARES, "xy"))
    with pytest.raises(InputError, match="001, 002 lie outside.*\n.*order"):
        read(geojson(tmp_path, shapely.transform(SQUARES, lambda points: points[:, ::-1])))
    mirrored = shapely.transform(SQUARES[1], lambda points: points * (-1, 1))
    with pytest.raises(InputError, match="of 002 lie outside.*\n.*signs"):
        read(geojson(tmp_path, [SQUARES[0], mirrored]))


def test_a_zone_with_no_shape_is_drawn_from_its_parts(tmp_path):
    towns = pd.concat([TOWNS, TOWNS[:1].assign(zone="003")]).assign(level="town", parent=[*"AAB"])
    counties = pd.DataFrame({"zone": [*"AB"], "level": "county"})
    places = places_of(pd.concat([counties, towns]), ["county", "town"])
    drawn = table(tmp_path, f'zone,wkt\nB,"{SQUARES[0].wkt}"\n', "counties.csv")
    tables = {"county": [drawn], "town": [Table(file=geojson(tmp_path, SQUARES))]}
    ((outline,),) = rings(read_boundaries(tables, places))["A"]
    assert shapely.Polygon(outline).equals(shapely.box(9, 45, 10, 45.5))
