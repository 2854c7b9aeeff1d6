# Multipliers and scenarios.

SCENARIO = RESULTS / "scenarios/{scenario}"
SCENARIO_TABLES = ["impacts", "trade", "paths", "disruption"]
if study.freight:
    SCENARIO_TABLES += ["freight", "freight_totals", "link_loads"]
    SCENARIO_TABLES += ["appraisal", "appraisal_zones", "switching_values"]


def baseline_at(level):
    """The tables of the multi-regional model at one level."""
    return [
        *PLACES,
        *NATIONAL,
        *MODEL_INPUTS,
        RESULTS / "commuting.parquet",
        WORK / "visitors.parquet",
        rules.estimate_trade.output.economy,
        rules.estimate_trade.output.decay,
        RESULTS / f"accounts/{level}.parquet",
        RESULTS / f"industries/{level}.parquet",
        *(FACTORS if level == study.trade.factored else [RESULTS / f"trade/{level}.parquet"]),
    ]


def scenario_baseline(wildcards):
    """Its freight, and any trade logit, rest on the finest listed level, whatever its own."""
    scenario = study.scenarios.get(wildcards.scenario)
    return [
        *baseline_at(scenario and scenario.level or FINEST),
        *baseline_at(FINEST),
        *FINEST_TRADE,
        *tables_of("publish_accounts"),
    ]


def ranking_behind(wildcards):
    """A scenario that a future spans waits for the ranking that picks its factors."""
    corner = study.corners.get(wildcards.scenario)
    return [RESULTS / f"rankings/{study.futures[corner[0]].ranking}.parquet"] if corner else []


rule publish_incomes:
    input:
        places=PLACES,
        national=NATIONAL,
        accounts=RESULTS / f"accounts/{study.levels[-1]}.parquet",
        industries=RESULTS / f"industries/{study.levels[-1]}.parquet",
        commuting=RESULTS / "commuting.parquet",
        income_tax=WORK / "income_tax.parquet",
    output:
        incomes=expand(RESULTS / "incomes/{name}.parquet", name=study.levels),
    resources:
        **needs(per_mb=30),
    params:
        settings=uses("model.contributions"),
    message:
        "Sending pay home, and counting the taxes"
    script:
        "../../scripts/publish_incomes.py"


rule compute_multipliers:
    input:
        baseline=lambda wildcards: baseline_at(wildcards.traded),
    output:
        multipliers=CENTRAL / "multipliers/{traded}.parquet",
    resources:
        **needs(per_mb=30, squared=RESULTS / "zones.parquet" if study.trade.factored else None),
    params:
        settings=uses("model"),
    message:
        "Computing multipliers by {wildcards.traded}"
    script:
        "../../scripts/compute_multipliers.py"


rule run_scenario:
    input:
        baseline=scenario_baseline,
        freight=FREIGHT_MODEL if study.freight else [],
        link=tables_of("link_traffic", "read_traffic"),
        ranking=ranking_behind,
    output:
        summary=CENTRAL / "scenarios/{scenario}/summary.parquet",
        tables=expand(SCENARIO / "{table}.parquet", table=SCENARIO_TABLES, allow_missing=True),
        matrices=[WORK / "matrices/{scenario}.parquet"] if study.freight else [],
        gateways=[SCENARIO / "gateways.parquet"] if study.freight and study.freight.gateways else [],
        traffic=[SCENARIO / "traffic.parquet"] if study.traffic else [],
        identities=WORK / "identities/{scenario}.parquet",
    resources:
        **needs(per_mb=150),
    params:
        settings=uses(
            *FREIGHT_SETTINGS,
            "model",
            "traffic",
            plan=lambda wildcards: study.plan(wildcards.scenario),
        ),
    message:
        "Running the scenario {wildcards.scenario}"
    script:
        "../../scripts/run_scenario.py"


rule multipliers:
    input:
        published(outputs_of("compute_multipliers")),
    localrule: True


rule scenarios:
    input:
        published(outputs_of("run_scenario")),
    localrule: True
