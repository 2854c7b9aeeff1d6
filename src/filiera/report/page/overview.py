"""The first page's sentences."""

from filiera.report import findings
from filiera.report.page.packs import Packs
from filiera.report.page.rankings import contest_of
from filiera.report.view import View
from filiera_schemas.study import Study


def packs(view: View, study: Study) -> Packs:
    briefs = {name: view.brief(name) for name in study.scenario_names}
    scenarios = [
        {"id": name, "title": brief["title"], "text": brief["headline"][0]}
        for name, brief in briefs.items()
    ]
    contests = {name: contest_of(view, study, name) for name in study.rankings}
    rankings = [
        {"id": name, "title": contest.title, "text": next(contest.why())}
        for name, contest in contests.items()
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
