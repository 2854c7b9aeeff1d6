"""The first page's sentences."""

from filiera.report import findings
from filiera.report.page.packs import Packs
from filiera.report.page.rankings import ranking_brief
from filiera.report.view import View
from filiera_schemas.study import Study


def packs(view: View, study: Study) -> Packs:
    briefs = {name: view.brief(name) for name in study.scenario_names}
    scenarios = [
        {"id": name, "title": brief["title"], "text": brief["headline"][0]}
        for name, brief in briefs.items()
    ]
    ranking_briefs = {name: ranking_brief(view, study, name) for name in study.rankings}
    rankings = [
        {"id": name, "title": brief.title, "text": next(brief.why())}
        for name, brief in ranking_briefs.items()
    ]
    sentences = findings.economy(view) if "zones" in view else []
    yield (
        "overview",
        {
            "sentences": sentences,
            "warnings": len(view["adjustments"].query("warning")),
            "scenarios": scenarios,
            "rankings": rankings,
        },
    )
