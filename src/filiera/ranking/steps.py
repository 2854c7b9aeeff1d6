"""The step that ranks alternatives."""

from collections.abc import Iterator

from filiera.core.steps import Step, part_of
from filiera_schemas.study import Study


def rankings(study: Study) -> Iterator[Step]:
    for name, ranking in study.rankings.items():
        summaries = [f"scenarios/{scenario}/summary" for scenario in ranking.scenarios]
        yield Step(
            "filiera.ranking.build:rank_alternatives",
            "Ranking {ranking}",
            reads=[*summaries, "work/extensions"] if summaries else [],
            writes=["rankings/{ranking}", "work/scores/{ranking}", "work/outranking/{ranking}"],
            settings=part_of(study, about={"synthetic": study.synthetic}),
            wildcards={"ranking": name},
            arguments={"ranking": ranking},
            local=True,
        )
