# Random draws, and the intervals that they give.


if study.uncertainty:
    DRAWN = study.drawn_scenarios
    WILDCARDS["batch"] = list(study.uncertainty.batches)
    WILDCARDS["drawn_ranking"] = [
        name
        for name, ranking in study.rankings.items()
        if ranking.scenarios and set(ranking.scenarios) <= set(DRAWN)
    ]
    AWAITING = [file for file in outputs_of() if CENTRAL in Path(file).parents]

    def batch_of(wildcards):
        """Without the number of draws, so that asking for more keeps those that are done."""
        return {
            "numbers": list(study.uncertainty.batches[wildcards.batch]),
            "seed": study.uncertainty.seed,
            "trade_errors": study.uncertainty.trade_errors,
            "spreads": study.uncertainty.spreads,
            "plans": {name: study.plan(name) for name in DRAWN},
        }

    rule run_draws:
        input:
            baseline=[file for level in study.listed_levels for file in baseline_at(level)],
            trade=FINEST_TRADE,
            accounts=tables_of("publish_accounts"),
            totals=expand(RESULTS / "trade_totals/{level}.parquet", **WILDCARDS),
            freight=FREIGHT_MODEL if study.freight else [],
            traffic=tables_of("read_traffic"),
            rankings=[RESULTS / f"rankings/{f.ranking}.parquet" for f in study.futures.values()],
        output:
            deviates=WORK / "drawn_deviates/{batch}.parquet",
            multipliers=WORK / "drawn_multipliers/{batch}.parquet",
            tonnes=WORK / "drawn_tonnes/{batch}.parquet",
            summaries=WORK / "drawn_summaries/{batch}.parquet",
        resources:
            mem_mb=needs(per_mb=100)["mem_mb"],
            runtime=lambda wildcards, input, attempt: (
                needs(per_mb=100)["runtime"](wildcards, input, attempt)
                * len(study.uncertainty.batches[wildcards.batch])
            ),
        params:
            settings=uses(*FREIGHT_SETTINGS, "model", "traffic", batch=batch_of),
        message:
            "Running the draws from number {wildcards.batch} on"
        script:
            "../../scripts/run_draws.py"

    rule summarise_draws:
        input:
            estimates=AWAITING,
            draws=tables_of("run_draws"),
        output:
            intervals=published(AWAITING),
            draws=RESULTS / "draws.parquet",
            scenarios=expand(
                RESULTS / "scenarios/{name}/{table}.parquet",
                name=DRAWN,
                table=["draws", "chances", "drivers"],
            ),
        params:
            settings=uses("drawn_scenarios"),
        message:
            "Taking intervals and chances from the draws"
        script:
            "../../scripts/summarise_draws.py"

    rule count_first_places:
        input:
            scores=WORK / "scores/{drawn_ranking}.parquet",
            outcomes=expand(RESULTS / "scenarios/{name}/draws.parquet", name=DRAWN),
        output:
            first_places=RESULTS / "first_places/{drawn_ranking}.parquet",
        localrule: True
        params:
            settings=uses(ranking=lambda wildcards: study.rankings[wildcards.drawn_ranking]),
        message:
            "Ranking {wildcards.drawn_ranking} in every draw"
        script:
            "../../scripts/count_first_places.py"

    rule draws:
        input:
            outputs_of("summarise_draws", "count_first_places"),
        localrule: True
