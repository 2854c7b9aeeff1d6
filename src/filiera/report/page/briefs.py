"""The page of each scenario and each ranking, and the overview that leads to them."""

from dataclasses import asdict

from filiera.ranking.rank import Ranked
from filiera.report import findings
from filiera.report.brief.ranking import RankingBrief
from filiera.report.page.packs import Packs
from filiera.report.view import View, period_of
from filiera_schemas.study import Study


def packs(view: View, study: Study) -> Packs:
    scenarios, rankings = [], []
    for name in study.scenario_names:
        brief = view.brief(name)
        scenarios.append({"id": name, "title": brief["title"], "text": brief["headline"][0]})
        yield f"scenario/{name}", brief
    for name in study.rankings:
        explained = _ranking_brief(view, study, name).explained()
        rankings.append({"id": name, "title": explained.title, "text": explained.why[0]})
        yield f"ranking/{name}", asdict(explained)
    overview = {
        "sentences": findings.economy(view) if "zones" in view else [],
        "warnings": view["adjustments"].query("warning")["adjustment"].nunique(),
        "scenarios": scenarios,
        "rankings": rankings,
    }
    yield "overview", overview


def _ranking_brief(view: View, study: Study, name: str) -> RankingBrief:
    settings = study.rankings[name]
    tables = (view[f"{kind}/{name}"] for kind in ("rankings", "work/outranking", "work/scores"))
    titles = {
        one: view[f"scenarios/{one}/summary"]["title"][0] or one for one in settings.scenarios
    }
    drawn = view.get(f"first_places/{name}")
    shares = None if drawn is None else drawn.set_index("alternative")["share"]
    title = settings.title or name
    periods = {one: period_of(view, one) for one in settings.scenarios}
    return RankingBrief(title, Ranked(*tables), settings, titles, view.unit, shares, periods)
