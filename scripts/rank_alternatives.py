"""One ranking."""

from filiera.core.errors import InputError
from filiera.pipeline.job import Job, run
from filiera.ranking.survey import rank, weights_of, with_outcomes
from filiera.sources.scores import read_scores


def main(job: Job) -> None:
    settings = job.settings.ranking
    outcomes = dict(zip(settings.scenarios, job.read_all("outcomes")))
    measured = {measure for summary in outcomes.values() for measure in summary["measure"]}
    scores = read_scores(settings, [name for name in weights_of(settings) if name not in measured])
    try:
        ranked = rank(with_outcomes(scores, outcomes), settings)
    except InputError as error:
        raise InputError(f'The study\'s ranking "{job.wildcards.ranking}": {error}') from None
    job.write_all(
        {"rankings": ranked.table, "outranking": ranked.relation, "scores": ranked.scores}
    )


if __name__ == "__main__":
    run(main, globals()["snakemake"])
