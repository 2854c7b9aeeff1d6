# Multipliers and scenarios.


def system_at(level):
    """The inputs of the multi-regional model at one level."""
    factored = level == study.trade.factored
    return {
        "places": PLACES,
        "national": NATIONAL,
        "economy": rules.estimate_trade.output.economy,
        "accounts": RESULTS / f"accounts/{level}.parquet",
        "industries": RESULTS / f"industries/{level}.parquet",
        "model": rules.read_model.output[:2],
        "trade": [] if factored else RESULTS / f"trade/{level}.parquet",
        "factors": outputs_of("factor_trade") if factored else [],
        "decay": rules.estimate_trade.output.decay,
        "ports": rules.read_transport.output.ports,
    }


def future_of(wildcards):
    corner = study.corners.get(wildcards.scenario)
    return corner and study.futures[corner[0]]


rule read_model:
    input:
        national=NATIONAL,
    output:
        closure=WORK / "closure.parquet",
        extensions=WORK / "extensions.parquet",
        adjustments=WORK / "adjustments/read_model.parquet",
    log:
        RESULTS / "logs/read_model.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    params:
        **settings_for("read_model", model=study.model),
    message:
        "Reading the settings of the multi-regional model"
    script:
        "../../scripts/read_model.py"


rule compute_multipliers:
    input:
        unpack(lambda wildcards: system_at(wildcards.traded)),
    output:
        multipliers=RESULTS / "multipliers/{traded}.parquet",
        adjustments=WORK / "adjustments/compute_multipliers-{traded}.parquet",
    log:
        RESULTS / "logs/compute_multipliers-{traded}.log",
    threads: 1
    resources:
        **needs(per_mb=30, squared=PLACES[0] if study.trade.factored else None),
    params:
        **settings_for("compute_multipliers"),
    message:
        "Computing multipliers by {wildcards.traded}"
    script:
        "../../scripts/compute_multipliers.py"


SCENARIO = RESULTS / "scenarios/{scenario}"


rule run_scenario:
    input:
        **system_at(FINEST),
        tables=FITTED,
        link=[rules.link_traffic.output.traffic_link, TRAFFIC[1]] if study.traffic else [],
        ranking=lambda w: (
            [RESULTS / f"rankings/{future_of(w).ranking}.parquet"] if future_of(w) else []
        ),
    output:
        impacts=SCENARIO / "impacts.parquet",
        scenario_summary=SCENARIO / "summary.parquet",
        scenario_trade=SCENARIO / "trade.parquet",
        scenario_freight=[SCENARIO / "freight.parquet"] if study.freight else [],
        scenario_freight_totals=[SCENARIO / "freight_totals.parquet"] if study.freight else [],
        scenario_gateways=(
            [SCENARIO / "gateways.parquet"] if study.freight and study.freight.gateways else []
        ),
        scenario_traffic=[SCENARIO / "traffic.parquet"] if study.traffic else [],
        adjustments=WORK / "adjustments/run_scenario-{scenario}.parquet",
    log:
        RESULTS / "logs/run_scenario-{scenario}.log",
    threads: 1
    resources:
        **needs(per_mb=100),
    params:
        **settings_for(
            "run_scenario",
            scenario=lambda w: study.scenarios.get(w.scenario),
            references=lambda w: [] if future_of(w) else study.references(w.scenario),
            future=future_of,
            freight=study.freight,
            level=FINEST,
            detour=study.transport.detour,
            euro=study.national.euro,
        ),
    message:
        "Running the scenario {wildcards.scenario}"
    script:
        "../../scripts/run_scenario.py"


rule multipliers:
    input:
        PROVENANCE,
        outputs_of("compute_multipliers"),
    localrule: True


rule scenarios:
    input:
        PROVENANCE,
        outputs_of("run_scenario"),
    localrule: True
