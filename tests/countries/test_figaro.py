"""Uses by country of origin: by hand, and in FIGARO's layout with synthetic figures from WIOD."""

import json
import re

import eurostat_mock
import pytest
from support import DATA, needs, run

import filiera
from filiera.core.errors import InputError
from filiera.national.tables import read_national
from filiera_schemas.study.national import NationalSettings

USES = """origin,product,user,value
AT,GOOD,GOOD,10
AT,GOOD,households,50
DE,GOOD,GOOD,20
CN,GOOD,GOOD,5
CN,GOOD,households,30
DOM,taxes,GOOD,3
DOM,pay,GOOD,40
DOM,production_taxes,GOOD,2
DOM,surplus,GOOD,20
"""


def national(folder, uses=USES, country="AT"):
    (folder / "products.csv").write_text("product,kind\nGOOD,manufactured\n")
    (folder / "uses.csv").write_text(uses)
    settings = {"year": 2022, "unit": "euro", "products": "products.csv", "use_is": "by_origin"}
    settings["use"] = {"file": "uses.csv", "country": country}
    return read_national(NationalSettings.model_validate(settings, context={"folder": folder}))


@pytest.mark.parametrize("in_columns", ["GOOD", "good"])
def test_output_is_the_sum_of_costs_and_what_is_not_used_is_exported(tmp_path, in_columns):
    found = national(tmp_path, re.sub(r"GOOD(?=,\d)", in_columns, USES))
    assert (found.output, found.value_added, found.pay) == ([100], [62], [40])
    uses = dict(zip(found.users, zip(found.domestic[0], found.imported[0])))
    assert [uses[user] for user in ("GOOD", "households", "exports")] == [
        (10, 25),
        (50, 30),
        (40, 0),
    ]


@pytest.mark.parametrize(
    ("uses", "country", "said"),
    [
        (USES, "FR", 'no use of the output of "FR"'),
        (USES.replace("DOM,surplus,GOOD,20\n", ""), "AT", "no row `surplus`"),
        (USES + "DE,GOOD,GOOD,1\n", "AT", "came before, in line 4"),
        (USES + "DE,GODO,GOOD,1\n", "AT", 'uses.csv, line 11: product "GODO"'),
        (USES + "DE,GOOD,GODO,1\n", "AT", 'uses.csv, line 11: user "GODO"'),
    ],
)
def test_faults_are_named(tmp_path, uses, country, said):
    with pytest.raises(InputError, match=said):
        national(tmp_path, uses, country)


@needs(DATA)
@pytest.mark.full
def test_two_countries_from_replies_in_figaros_layout(eurostat, tmp_path):
    reply = json.loads(eurostat_mock.reply("naio_10_fcp_ii3", {"c_dest": "EE"})[1])
    assert reply["size"] == [1, 69, 70, 1, 1, 51, 1]  # as the real one has
    entries = {c: {"country": c, "year": 2019, "source": "figaro"} for c in ("EE", "LV")}
    study = {"name": "baltic", "synthetic": True, "countries": entries}
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    assert "All checks passed" in run(tmp_path, "--cores", "1", **eurostat.environment)
    results = filiera.open_results(tmp_path / "results/baltic")
    output = results.table("industries/country").groupby("zone")["output"].sum()
    trade = results.table("trade/country").groupby(["origin", "destination"])["value"].sum()
    missing = 0
    for buyer, seller in eurostat_mock.FIGARO_PARTNER.items():
        made = eurostat_mock.economy(buyer)[0].sum().sum()
        assert output[buyer] == pytest.approx(made, rel=1e-5)
        bought = eurostat_mock.figaro_from_partner(buyer).sum().sum()
        assert trade[seller, buyer] == pytest.approx(bought, rel=0.03)
        missing += bought - trade[seller, buyer]
    # In WIOD, Estonia's stocks of paper and fuel fall by more than it uses, which leaves no market.
    counted = results.table("adjustments").set_index("adjustment")["amount"]
    assert missing == pytest.approx(counted.filter(like="trade left out").item(), abs=0.1)
