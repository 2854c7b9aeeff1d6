"""What a country's page shows beyond its profile, in a study of several countries."""

import pandas as pd

from filiera.reading.locations import tables_in
from filiera.report.page.networks import border_roads
from filiera.report.page.packs import Packs
from filiera.report.view import COUNTRY_STEP, View, period_of
from filiera.scenarios.money import money_in
from filiera_schemas.measures import IN_MONEY
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import INLAND_MODES

_SUBJECTS = {
    "zones": "Places and their population",
    "national": "National tables",
    "employment": "Jobs",
    "labour": "Pay and unemployment",
    "accounts": "Regional accounts",
    "model": "Emissions and taxes",
}
_MEASURES = ["value_added", "jobs", "real_income", "industry_co2_tonnes"]


def packs(view: View, study: Study) -> Packs:
    if "zones" not in view or not view.of_countries:
        return
    found: dict[str, object] = {
        "warnings": _warnings(view, study),
        "scenarios": [_changes(view, name) for name in study.scenario_names],
    }
    if study.freight and "freight_territory" in view:
        years = sorted({table.year for table in study.freight.modal_split if table.year})
        found |= {"modes": _modes(view), "split_years": years, "borders": border_roads(view)}
    yield "countries", found


def _warnings(view: View, study: Study) -> pd.DataFrame:
    """Of each country's own step. One that begins with a file's name gets that file's subject."""
    subjects = {
        table.label: subject
        for country in study.countries.values()
        for section, subject in _SUBJECTS.items()
        for table in tables_in(getattr(country, section))
    }
    warnings = view["adjustments"].query("warning")
    own = warnings[warnings["stage"].str.startswith(COUNTRY_STEP)]
    return own[["adjustment"]].assign(
        country=own["stage"].str.removeprefix(COUNTRY_STEP),
        subject=[
            next((subject for file, subject in subjects.items() if text.startswith(file)), None)
            for text in own["adjustment"]
        ],
    )


def _changes(view: View, scenario: str) -> dict[str, object]:
    """By country and phase. Money is that of the study's year, like the rest of the page."""
    money = money_in(view[f"scenarios/{scenario}/summary"], view.about["price_year"])
    impacts = view.coded(f"scenarios/{scenario}/impacts", ["zone", "phase", "measure", "change"])
    impacts = impacts[impacts["measure"].isin(_MEASURES)]
    keys = [impacts["zone"].map(view.top_of).rename("country"), "phase", "measure"]
    changes = impacts.groupby(keys, observed=True)["change"].sum().unstack().reset_index()
    changes[changes.columns.intersection(list(IN_MONEY))] /= money.deflator
    return {"id": scenario, "period": period_of(view, scenario), "changes": changes}


def _modes(view: View) -> pd.DataFrame:
    """Tonne-km on each country's territory, beside any share that is published for it alone."""
    carried = view["freight_territory"].replace({"mode": {"combined": "rail"}})
    inland = carried[carried["mode"].isin(INLAND_MODES)]
    modes = inland.groupby(["zone", "mode"], as_index=False)["tonne_km"].sum()
    split = view["work/modal_split"]
    return modes.merge(split[~split["abroad"]][["zone", "mode", "share"]], how="left")
