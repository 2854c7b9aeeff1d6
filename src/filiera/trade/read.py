"""What is known of trade."""

from functools import partial

import pandas as pd

from filiera.core.arrays import to_frame
from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.places.given_matrices import read_flows
from filiera.reading.every_fault import attempt, read_each
from filiera.trade import evidence_readers as evidence
from filiera.trade.surveys import unit_weights


def read_evidence(build: Build) -> Tables:
    settings, levels = build.study.evidence, build.study.listed_levels
    places, products = build.places, build.product_list
    tables = dict(
        read_each(
            {
                "work/partners": lambda: evidence.read_partners(
                    settings.partners, places, products
                ),
                "work/known_flows": lambda: _known_flows(build),
                "work/surveys": lambda: evidence.read_surveys(
                    settings.surveys, places, levels, products
                ),
                "work/zone_figures": lambda: evidence.read_zone_figures(settings, places, products),
                "work/observed_flows": lambda: _observed_flows(build),
            }
        )
    )
    yield from tables.items()
    yield "work/unit_weights", unit_weights(tables["work/surveys"], places.zones, products.codes)


def _known_flows(build: Build) -> pd.DataFrame:
    settings, levels = build.study.evidence, build.study.listed_levels
    places, products = build.places, build.product_list
    if not settings.flows:
        return pd.DataFrame()
    (partners,) = attempt([partial(evidence.read_partners, settings.partners, places, products)])
    names = sorted(set(partners.get("partner", [])))
    parts = attempt(
        partial(evidence.read_known_flows, table, places, levels, products, names)
        for table in settings.flows
    )
    return pd.concat(parts).drop_duplicates()


def _observed_flows(build: Build) -> pd.DataFrame:
    if not (table := build.study.trade.decay.flows):
        return pd.DataFrame()
    flows = read_flows(table, build.places, build.product_list)
    zones = build.zones.codes(build.zones.top)
    return to_frame({"product": build.products, "origin": zones, "destination": zones}, value=flows)
