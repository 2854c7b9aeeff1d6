# ELECTRE.


rule rank_alternatives:
    input:
        PROVENANCE,
        outcomes=lambda w: expand(
            RESULTS / "scenarios/{name}/summary.parquet", name=study.rankings[w.ranking].scenarios
        ),
    output:
        rankings=RESULTS / "rankings/{ranking}.parquet",
        scores=WORK / "scores/{ranking}.parquet",
        outranking=WORK / "outranking/{ranking}.parquet",
        adjustments=WORK / "adjustments/rank_alternatives-{ranking}.parquet",
    log:
        RESULTS / "logs/rank_alternatives-{ranking}.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    params:
        **settings_for(
            "rank_alternatives", ranking=lambda w: study.rankings[w.ranking], about=ABOUT
        ),
    message:
        "Ranking {wildcards.ranking}"
    script:
        "../../scripts/rank_alternatives.py"


rule rankings:
    input:
        PROVENANCE,
        outputs_of("rank_alternatives"),
    localrule: True
