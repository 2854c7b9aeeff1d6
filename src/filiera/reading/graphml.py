"""A GraphML file's nodes or edges, as one record each.

networkx is not used for this: it refuses graphs that mix directed and undirected edges, merges
edges that share an id, invents the nodes that an edge misnames, and loses the records' order.
"""

from collections import Counter
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from filiera.core.errors import InputError
from filiera.reading.shapes import to_degrees

Record = dict[str, Any]


def graph_records(text: str, nodes: bool, label: str) -> list[Record]:
    root = ElementTree.fromstring(text)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise InputError(f"{label} holds {len(graphs)} graphs.\nSave one graph in each file.")
    return _nodes(root, graphs[0], label) if nodes else _edges(root, graphs[0], label)


def _attributes(root: Element, kind: str) -> list[tuple[Element, Record]]:
    """Each element of a kind, with its data and the defaults of the keys that it leaves out."""
    keys = [key for key in root.iterfind("{*}key") if key.get("for", "all") in (kind, "all")]
    names = {
        key.get("id"): key.get("attr.name") or key.get("id", "") for key in root.findall("{*}key")
    }
    defaults = {key.get("id"): d.text for key in keys for d in key.iterfind("{*}default")}
    found = []
    for item in root.iterfind(f".//{{*}}{kind}"):
        texts = defaults | {data.get("key"): data.text for data in item.iterfind("{*}data")}
        found.append((item, {names[key]: _typed(text or "") for key, text in texts.items()}))
    return found


def _typed(text: str) -> str | float:
    try:
        return float(text) if "." in text else text
    except ValueError:
        return text


def _nodes(root: Element, graph: Element, label: str) -> list[Record]:
    """OSMnx gives `x` and `y` in the system that the graph's `crs` names."""
    nodes = [{"node": item.get("id")} | data for item, data in _attributes(root, "node")]
    crs = dict(_attributes(root, "graph"))[graph].get("crs")
    placed = [node for node in nodes if {"x", "y"} <= set(node) and "lon" not in node]
    if crs and placed:
        x, y = np.array([(node.pop("x"), node.pop("y")) for node in placed], float).T
        for node, lon, lat in zip(placed, *to_degrees(crs, label)(x, y)):
            node |= {"lon": float(lon), "lat": float(lat)}
    return nodes


def _edges(root: Element, graph: Element, label: str) -> list[Record]:
    """`directed` is false for a two-way edge, and `key` tells parallel edges apart."""
    undirected = graph.get("edgedefault") == "undirected"
    named = _ids_tell_links_apart(graph.findall(".//{*}edge"))
    edges: list[Record] = []
    parallel: Counter[tuple[Any, Any]] = Counter()
    for number, (item, data) in enumerate(_attributes(root, "edge"), 1):
        ends = item.get("source"), item.get("target")
        directed = item.get("directed", "false" if undirected else "")
        if (data.get("to"), data.get("from")) == ends:  # where OSMnx keeps a street's direction
            ends = ends[1], ends[0]
        one_way = str(data.get("oneway")).lower() in ("true", "yes", "1", "-1")
        if one_way and directed == "false" and "from" not in data:
            raise InputError(
                f"{label}, record {number}: the edge is one-way, but an undirected graph does not "
                "say which way.\nSave the graph as a directed one."
            )
        own = {"link": item.get("id") if named else "", "origin": ends[0], "destination": ends[1]}
        edges.append(own | {"directed": directed, "key": parallel[ends]} | data)
        parallel[ends] += 1
    return edges


def _ids_tell_links_apart(edges: list[Element]) -> bool:
    """networkx writes as an edge's id its number among its parallels, which is nearly always 0."""
    uses = {(e.get("id"), frozenset((e.get("source"), e.get("target")))) for e in edges}
    ids = [name for name, _ in uses if name]
    return len(set(ids)) == len(ids)
