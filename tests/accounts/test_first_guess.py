"""What jobs follow where nothing counts them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from support import national_of, places_of

from filiera.accounts.indicators import pattern_of_keys
from filiera.accounts.industry_sizes import usual_sizes
from filiera.core.classification import Classification


def national(codes, output, **lines):
    table = pd.DataFrame({"code": codes, "name": codes, "sector": "", "nace": codes})
    tables = national_of(np.diag(output), np.zeros((len(codes), len(codes) + 7)))
    return replace(tables, industries=Classification(table, "industry"), **lines)


def test_factories_lean_to_a_region_s_roomy_zones_and_banks_to_its_city():
    rows = [("N", "", None), ("S", "", None), ("N1", "N", 10), ("N2", "N", 320), ("S1", "S", 5000)]
    zones = pd.DataFrame(rows, columns=["zone", "parent", "area_km2"])
    zones = zones.assign(level=["region"] * 2 + ["town"] * 3, name=zones["zone"], lon=10, lat=44)
    zones = places_of(zones.assign(population=[None] * 2 + [100] * 3), ["region", "town"]).zones
    gdp = pd.DataFrame({"zones": ["N1", "N2", "S1"], "value": 1.0, "series": "spread_by"})
    pattern = pattern_of_keys(gdp.assign(file="gdp"), zones, national(["C", "G", "K"], [1, 1, 1]))
    # The fifth root of 32 is 2, and each region keeps its share of GDP.
    assert_allclose(9 * pattern.shares.T, [[2, 4, 3], [3, 3, 3], [4, 2, 3]])


def test_a_refinery_whose_pay_is_withheld_is_sized_by_its_value_added():
    tables = national(["C19", "C20"], [900, 100], pay=np.array([0, 50.0]))
    tables.domestic[0, 0] = 800  # so that each adds 100
    halved = replace(tables, pay=np.array([25, 50.0]))
    assert_allclose(usual_sizes(tables), usual_sizes(halved))
