"""One small network on the demo's mainland, saved as several programs would save it."""

import json

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import shapely
from freight_cases import demo_build
from support import settings

from filiera.routes.readers.networks import read_networks
from filiera_schemas.study.freight import FreightSettings

UTM = "EPSG:32625"
NODES = pd.DataFrame(
    [
        ("w", -35.259, 44.413),
        ("m", -32.817, 44.352),
        ("e", -30.129, 44.373),
        ("s", -32.745, 43.421),
    ],
    columns=["node", "lon", "lat"],
)
# The straight lines are 194, 214, 104 and 233 km long.
LINKS = pd.DataFrame(
    [("wm", "w", "m", 210.5), ("me", "m", "e", 230.0), ("ms", "m", "s", 120.0)]
    + [("se", "s", "e", 260.0)],
    columns=["link", "origin", "destination", "km"],
)


def turned(links):
    return links.rename(columns={"origin": "destination", "destination": "origin"})


def projected(shapes, crs):
    convert = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    return shapely.transform(shapes, convert, interleaved=False)


def save_layer(path, frame, shapes, crs="EPSG:4326", **options):
    """`shapes` are in degrees, and are saved in `crs`."""
    shapes = np.array(shapes) if crs == "EPSG:4326" else projected(np.array(shapes), crs)
    columns = [
        frame[name].to_numpy(object if frame[name].dtype == "str" else None) for name in frame
    ]
    kinds = {shape.geom_type for shape in shapes if shape}
    kind = kinds.pop() if len(kinds) == 1 else "Unknown"
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), columns, list(frame), geometry_type=kind, crs=crs, **options
    )
    return path


def lines_of(links):
    """As drawn on the map, whatever the nodes' table says."""
    at = NODES.set_index("node")
    ends = [at.reindex(links[end]).fillna(0).to_numpy() for end in ("origin", "destination")]
    return shapely.linestrings(np.stack(ends, axis=1))


def as_tables(folder, nodes, links):
    nodes.to_csv(folder / "nodes.csv", index=False)
    links.to_csv(folder / "links.csv", index=False)
    return {name: {"file": folder / f"{name}.csv", "decimal": "."} for name in ("nodes", "links")}


def as_geopackage(folder, nodes, links):
    path = folder / "network.gpkg"
    path.unlink(missing_ok=True)
    points = shapely.points(nodes[["lon", "lat"]].to_numpy())
    save_layer(path, nodes.drop(columns=["lon", "lat"]), points, "EPSG:4087", layer="nodes")
    save_layer(path, links, lines_of(links), "EPSG:4087", layer="links")
    return {name: {"file": path} for name in ("nodes", "links")}


def as_graphml(folder, nodes, links, edgedefault="directed"):
    own = {"node": "id", "link": "id", "origin": "source", "destination": "target"}

    def element(tag, row):
        marks = " ".join(f'{own[name]}="{row[name]}"' for name in row if name in own)
        data = (f'<data key="{name}">{row[name]}</data>' for name in row if name not in own)
        return f"<{tag} {marks}>{''.join(data)}</{tag}>"

    parts = {"node": nodes, "edge": links}
    keys = [
        f'<key id="{name}" for="{tag}" attr.name="{name}"/>'
        for tag, frame in parts.items()
        for name in frame
        if name not in own
    ]
    items = [element(tag, row) for tag, frame in parts.items() for row in frame.to_dict("records")]
    (folder / "network.graphml").write_text(
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{"".join(keys)}'
        f'<graph edgedefault="{edgedefault}">{"".join(items)}</graph></graphml>'
    )
    return {name: {"file": folder / "network.graphml"} for name in ("nodes", "links")}


def finest_zones():
    zones = demo_build().places.zones
    return zones.at(zones.finest)


def read(files, mode="network", **keys):
    return read_networks(settings(FreightSettings, **{mode: files | keys}), finest_zones())


def ways(links):
    """Each direction's ends and length, whatever its name."""
    return sorted(zip(links["origin"], links["destination"], links["km"].round(3)))


def rings(boundaries):
    return {zone: json.loads(text) for zone, text in boundaries.to_numpy()}


BOTH_WAYS = ways(pd.concat([LINKS, turned(LINKS)]))
