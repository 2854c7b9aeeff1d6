"""The freight model's inputs."""

from filiera.core.folder import Tables
from filiera.model.build import Build
from filiera.model.readers.every_fault import attempt, read_each
from filiera.reading import limits
from filiera.sources import freight, networks, partners
from filiera.sources.road_pairs import read_road_pairs
from filiera.sources.road_tonnes import read_road_tonnes


def read_freight(build: Build) -> Tables:
    settings, level = build.study.freight, build.study.listed_levels[-1]
    places, products = build.inputs.places, build.inputs.products
    assert settings
    finest = places.zones.at(places.zones.finest)
    if settings.network and settings.network.spread:
        cure = "Take out freight.network.spread, or join small zones."
        limits.at_most(limits.SPREAD_ZONES, len(finest), "zones", "The finest level", cure)

    def tables() -> Tables:
        return read_each(
            {
                "work/segments": lambda: freight.read_segments(settings.segments),
                "work/costs": lambda: freight.read_costs(settings.costs, places, level),
                "work/transit": lambda: freight.read_transit(settings, products),
                "work/road_tonnes": lambda: read_road_tonnes(settings, places, level),
                "work/road_pairs": lambda: read_road_pairs(settings, places),
                "work/terminals": lambda: networks.read_terminals(settings, finest),
                "work/port_statistics": lambda: partners.read_port_statistics(
                    settings.port_statistics
                ),
            }
        )

    def network() -> Tables:
        names = ("work/nodes", "work/links", "work/counts")
        return zip(names, networks.read_networks(settings, finest))

    def abroad() -> Tables:
        names = ("work/partner_places", "work/partner_trade")
        return zip(names, partners.read_partners(settings.partners, settings.country, products))

    for part in attempt([tables, network, abroad], past_first=False):
        yield from part
