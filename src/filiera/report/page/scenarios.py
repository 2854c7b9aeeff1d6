"""Each scenario's page."""

from filiera.report.page.packs import Packs
from filiera.report.view import View
from filiera_schemas.study import Study


def packs(view: View, study: Study) -> Packs:
    for name in study.scenario_names:
        yield f"scenario/{name}", view.brief(name)
