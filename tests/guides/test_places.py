"""The guides to one's own tables and to European countries work as written."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from manual import assert_stated, blocks, examples, follow, section
from support import DATA, needs

import filiera
from filiera.accounts.commuting import fitted_gravity
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.trade.parameters import fitted

OWN_COUNTRY, COUNTRIES = "how-to/own-country.md", "how-to/countries.md"


@pytest.fixture
def sweden(tmp_path):
    return shutil.copytree(DATA / "other-countries-sut/sweden", tmp_path / "sweden")


@pytest.mark.slow
@needs(DATA)
def test_swedens_counties_get_their_published_jobs(sweden):
    follow(blocks(section(OWN_COUNTRY, "name: sweden")), sweden)
    tables = build_in_memory(load_study(sweden / "sweden.yaml")).tables
    jobs = tables["industries/nuts3"].groupby("zone")["employment"].sum()
    names = tables.zones.table.set_index("zone")["name"]
    published = pd.read_csv(next(sweden.glob("AM*.csv")), encoding="latin-1")
    published = published.groupby("region")["2018"].sum()
    # By name, which the example's codes do not use: "01 Stockholm county" is "Stockholms län".
    ours = {
        name.removesuffix(" län").removesuffix("s"): n for name, n in jobs.rename(names).items()
    }
    theirs = {name[3:].removesuffix(" county"): n for name, n in published.items()}
    assert ours == pytest.approx(theirs)


@pytest.mark.full
@needs(DATA)
def test_a_study_from_swedens_own_files(sweden):
    said = follow(examples(OWN_COUNTRY), sweden)
    assert "no problem found" in said and "No gateways are declared" in said
    own_share = re.search(r"self_sufficiency(.+)", said)[1].split()
    assert_stated(OWN_COUNTRY, "83 65 92", *(100 * float(share) for share in own_share))
    assert_stated(OWN_COUNTRY, "1.55 1.29 2.00", *said.split()[-3:])


@pytest.mark.full
@needs(DATA)
def test_job_losses_cross_from_slovakia_to_czechia(tmp_path):
    said = follow(examples(COUNTRIES), tmp_path)
    assert "No import table" in said
    lost = {code: float(jobs) for code, jobs in re.findall(r"(?m)^(CZ|SK) +-(\d+)\.0$", said)}
    assert_stated(COUNTRIES, "2,460 530", round(lost["SK"], -1), round(lost["CZ"], -1))
    assert filiera.open_results(tmp_path / "results/pair").checks()["passed"].all()


def test_the_equations_have_the_shipped_coefficients():
    trade, commuting = fitted(), fitted_gravity()
    decays = -trade.decay, trade.decay_by_value, -trade.finer_decay
    assert_stated("explanation/trade.md", "-1.05 -0.17 −1.1", *decays)
    terms = "value per tonne", "unevenness of goods", "spacing of zones", "size, for goods"
    sizes = [abs(trade.home_bias[term]) for term in (*terms, "size, for services")]
    assert_stated("explanation/trade.md", "0.16 0.45 2.03 0.53 0.53", *sizes)
    gravity = -commuting.decay, commuting.reach_km, np.exp(commuting.own_zone)
    assert_stated("explanation/accounts.md", "-1.4 23 1.4", *gravity)
