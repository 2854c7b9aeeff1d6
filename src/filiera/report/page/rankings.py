"""Each ranking's page."""

from dataclasses import asdict

from filiera.ranking.survey import Ranked
from filiera.report.brief.ranking import RankingBrief
from filiera.report.page.packs import Packs
from filiera.report.view import View
from filiera_schemas.study import Study


def ranking_brief(view: View, study: Study, name: str) -> RankingBrief:
    settings = study.rankings[name]
    tables = (view[f"{kind}/{name}"] for kind in ("rankings", "work/outranking", "work/scores"))
    titles = {
        one: view[f"scenarios/{one}/summary"]["title"][0] or one for one in settings.scenarios
    }
    drawn = view.get(f"first_places/{name}")
    shares = None if drawn is None else drawn.set_index("alternative")["share"]
    return RankingBrief(
        settings.title or name, Ranked(*tables), settings, titles, view.unit, shares
    )


def packs(view: View, study: Study) -> Packs:
    for name in study.rankings:
        yield f"ranking/{name}", asdict(ranking_brief(view, study, name).explained())
