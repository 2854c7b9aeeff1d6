"""Each measure is declared, and a workbook gives each figure its own unit."""

from io import BytesIO

import openpyxl
import pandas as pd
import pytest

from filiera.app.downloads import workbook
from filiera.app.session import Session
from filiera_schemas.measures import MEASURES

PLANT = {"kind": "plant", "zone": "M211", "industry": "FOOD", "jobs": 50}
FLOOD = {"kind": "disruption", "zone": "M211", "percent": 50, "weeks": 3}
RAIL = {"kind": "transport", "modes": "rail", "time_percent": -25}


@pytest.fixture(scope="module")
def session(demo):
    return Session(demo.path)


def units_in(content):
    """As the summary's cells show them."""
    rows = openpyxl.load_workbook(BytesIO(content))["Summary"].iter_rows(min_row=5)
    shown = {name.value: cell.number_format.partition('"')[2][:-1] for name, cell in rows}
    return {code: shown[one.label] for code, one in MEASURES.items() if one.label in shown}


def test_a_workbook_gives_each_figure_its_unit(session):
    content = workbook(session.solved({"shocks": [PLANT | {"construction": {"BUILD": 4}}]}))
    wanted = {
        "value_added": "million euro a year",
        "transport_cost": "euro a year",
        "jobs": "jobs",
        "construction_value_added": "million euro in all",
        "construction_jobs": "job-years",
        "mean_haul_km": "km",
    }
    assert wanted.items() <= units_in(content).items()
    sheets = pd.read_excel(BytesIO(content), None, header=3, engine="openpyxl")
    assert wanted.items() <= dict(sheets["Measures"][["Measure", "Unit"]].to_numpy()).items()
    (industries,) = (table for name, table in sheets.items() if name.endswith("by industry"))
    units = industries.query("Measure == 'Output'").groupby("Phase")["Unit"].first()
    assert dict(units) == {
        "construction": "million euro in all",
        "operation": "million euro a year",
    }


def test_a_floods_losses_and_a_present_value_are_not_yearly(session):
    units = units_in(workbook(session.solved({"shocks": [FLOOD]})))
    assert units["value_added"] == "million euro in the year of the event"
    assert not any("a year" in unit for unit in units.values())
    appraised = session.solved({"shocks": [RAIL], "long_run": {}, "appraisal": {"investment": 9}})
    units = units_in(workbook(appraised))
    assert units["net_present_value"] == "million euro"
    assert not any("own unit" in unit for unit in units.values())
