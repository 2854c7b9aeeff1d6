"""The points between which freight moves: the zones, and then the gateways."""

from collections.abc import Mapping

import pandas as pd

from filiera.core.errors import InputError
from filiera.core.names import Gazetteer
from filiera.places.geography import place_of
from filiera_schemas.study.freight import Gateway


def locate_points(places: Gazetteer, level: str, gateways: Mapping[str, Gateway]) -> pd.DataFrame:
    """With each one's first finest zone (`leaf`), and what it takes to pass a gateway."""
    zones, codes = places.zones, places.zones.codes(level)
    if clash := set(gateways) & set(zones.table["zone"]):
        raise InputError(f'The gateway "{min(clash)}" has the code of a zone.\nRename it.')
    sites = [place_of(g.zone, places, f"freight.gateways.{name}") for name, g in gateways.items()]
    table = zones.table.set_index("zone").loc[[*codes, *sites]]
    return table.reset_index(drop=True).assign(
        zone=[*codes, *gateways],
        leaf=[zones.members[code][0] for code in table.index],
        border=[False] * len(codes) + [gateway.border for gateway in gateways.values()],
        hours=[0.0] * len(codes) + [gateway.hours for gateway in gateways.values()],
        euro=[0.0] * len(codes) + [gateway.euro for gateway in gateways.values()],
    )
