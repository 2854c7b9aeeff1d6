"""Draws centre on the study's own result, however it was calibrated."""

import numpy as np
import pandas as pd
import pytest
from countries import test_countries_together
from economies import plan, random_economy
from routes import test_congestion
from support import demo_in_memory

from filiera.freight.calibration.pairs import on_lorries
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.scenarios.base_year import BaseYear
from filiera.scenarios.comparison import compare
from filiera.uncertainty.deviates import Draw
from filiera.uncertainty.year import OBSERVED_TONNES, Sampler
from filiera_schemas.study.uncertainty import Spreads

NONE = Spreads(**dict.fromkeys(Spreads.model_fields, 1))
REGIONS = ["R0", "R1", "R2"]
COUNTED = 1e6 * np.array([[40, 6, 3], [5, 30, 7], [2, 8, 50]])  # well above those of the port


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    """One country, whose road tonnes between regions are counted."""
    folder = tmp_path_factory.mktemp("surveyed")
    pairs = pd.MultiIndex.from_product([REGIONS, REGIONS], names=["origin", "destination"])
    pd.Series(COUNTED.ravel(), pairs, name="tonnes").to_csv(folder / "road.csv")
    freight = {"commodities": "weights.csv", "between": "road.csv"}
    return random_economy(folder, 1, freight=freight | {"gateways": {"West": {"zone": "T000"}}})


@pytest.fixture(scope="module")
def countries(tmp_path_factory):
    folder = test_countries_together.write_inputs(tmp_path_factory.mktemp("two"))
    return build_in_memory(load_study(folder / "study.yaml"))


@pytest.fixture
def congested(tmp_path):
    return build_in_memory(load_study(test_congestion.write_study(tmp_path)))


@pytest.fixture
def calibrated():
    return demo_in_memory()


@pytest.mark.parametrize("study", ["surveyed", "countries", "congested", "calibrated"])
def test_with_nothing_in_doubt_a_draw_is_exactly_the_study(study, request):
    estimate = BaseYear(request.getfixturevalue(study))
    drawn = Sampler(estimate, False, NONE).year(Draw(0, 1))
    usual, now = (year.transport.freight.tonnes for year in (estimate, drawn))
    np.testing.assert_allclose(now, usual, rtol=1e-10)
    dearer = plan({"kind": "transport", "modes": "road", "cost_percent": 10})
    usual, now = (compare(year, dearer).summary()["change"] for year in (estimate, drawn))
    np.testing.assert_allclose(now, usual, rtol=1e-8, atol=1e-6)


def test_tonnes_counted_between_regions_bind_every_draw(surveyed):
    """Whatever goods are worth a tonne, the lorries carry what the survey counted."""
    sampler = Sampler(BaseYear(surveyed), True, Spreads(value_per_tonne=3))
    assert OBSERVED_TONNES in sampler.assumptions
    for draw in (Draw(0, 1), Draw(0, 2)):
        transport = sampler.year(draw).transport
        carried = on_lorries(transport.model, transport.freight.legs)
        np.testing.assert_allclose(carried, COUNTED * draw.factor(OBSERVED_TONNES, 1.2))
