# Trade at each level, and the accounts that agree with it.

TOP = study.levels[0]
EVIDENCE = bool(study.evidence.model_fields_set)


def trade_above(level):
    return RESULTS / f"trade/{study.levels[study.levels.index(level) - 1]}.parquet"


rule read_transport:
    input:
        places=PLACES,
    output:
        ports=WORK / "ports.parquet",
        distances=WORK / "distances.parquet",
        adjustments=WORK / "adjustments/read_transport.parquet",
    log:
        RESULTS / "logs/read_transport.log",
    localrule: True
    threads: 1
    resources:
        **needs(study.transport),
    params:
        **settings_for("read_transport", transport=study.transport),
    message:
        "Reading the crossings and distances"
    script:
        "../../scripts/read_transport.py"


if study.freight:

    rule read_commodities:
        input:
            national=NATIONAL,
        output:
            commodities=WORK / "commodities.parquet",
            adjustments=WORK / "adjustments/read_commodities.parquet",
        log:
            RESULTS / "logs/read_commodities.log",
        localrule: True
        threads: 1
        resources:
            **needs(),
        params:
            **settings_for(
                "read_commodities",
                table=study.freight.commodities,
                euro=study.national.euro,
                update=study.national.update,
            ),
        message:
            "Reading the values per tonne"
        script:
            "../../scripts/read_commodities.py"


rule read_evidence:
    input:
        places=PLACES,
        national=NATIONAL,
    output:
        known_flows=WORK / "known_flows.parquet",
        surveys=WORK / "surveys.parquet",
        partners=WORK / "partners.parquet",
        unit_weights=WORK / "unit_weights.parquet",
        figures=WORK / "zone_figures.parquet",
        adjustments=WORK / "adjustments/read_evidence.parquet",
    log:
        RESULTS / "logs/read_evidence.log",
    localrule: True
    threads: 1
    resources:
        **needs(study.evidence),
    params:
        **settings_for(
            "read_evidence",
            evidence=study.evidence,
            levels=study.listed_levels if EVIDENCE else [],
        ),
    message:
        "Reading the evidence on trade"
    script:
        "../../scripts/read_evidence.py"


GEOGRAPHY = rules.read_transport.output[:2]
KNOWN = [
    *rules.read_evidence.output[:5],
    *(
        [rules.read_commodities.output.commodities]
        if study.freight and study.evidence.flows
        else []
    ),
]


rule estimate_trade:
    input:
        places=PLACES,
        national=NATIONAL,
        economy=rules.build_accounts.output.economy,
        geography=GEOGRAPHY,
        known=KNOWN,
    output:
        trade=RESULTS / f"trade/{TOP}.parquet",
        trade_totals=RESULTS / f"trade_totals/{TOP}.parquet",
        evidence=[RESULTS / f"evidence/{TOP}.parquet"] if EVIDENCE else [],
        wholesale=[RESULTS / "wholesale.parquet"] if study.evidence.wholesale else [],
        regional_accounts=RESULTS / "regional_accounts.parquet",
        foreign_trade=RESULTS / "foreign_trade.parquet",
        economy=WORK / "economy.parquet",
        decay=WORK / "decay.parquet",
        adjustments=WORK / "adjustments/estimate_trade.parquet",
    log:
        RESULTS / "logs/estimate_trade.log",
    threads: 1
    resources:
        **needs(per_mb=300),
    params:
        **settings_for(
            "estimate_trade",
            trade=study.trade.model_copy(update={"down_to": None, "factored": None}),
            detour=study.transport.detour,
            demand_weight=study.evidence.consumption_weight,
        ),
    message:
        "Estimating trade between the zones of the top level"
    script:
        "../../scripts/estimate_trade.py"


rule publish_accounts:
    input:
        places=PLACES,
        national=NATIONAL,
        economy=rules.estimate_trade.output.economy,
        weights=rules.build_accounts.output.weights,
        employment=rules.fit_employment.output.employment,
    output:
        accounts=expand(RESULTS / "accounts/{name}.parquet", name=study.levels),
        industries=expand(RESULTS / "industries/{name}.parquet", name=study.levels),
        margins=expand(WORK / "margins/{name}.parquet", name=study.levels),
        adjustments=WORK / "adjustments/publish_accounts.parquet",
    log:
        RESULTS / "logs/publish_accounts.log",
    threads: 1
    resources:
        **needs(per_mb=150),
    params:
        **settings_for("publish_accounts", method=study.accounts.method),
    message:
        "Writing the accounts of every level"
    script:
        "../../scripts/publish_accounts.py"


rule nest_trade:
    input:
        places=PLACES,
        national=NATIONAL,
        above=lambda wildcards: trade_above(wildcards.finer),
        margins=WORK / "margins/{finer}.parquet",
        decay=rules.estimate_trade.output.decay,
        geography=GEOGRAPHY,
        known=KNOWN,
    output:
        trade=RESULTS / "trade/{finer}.parquet",
        trade_totals=RESULTS / "trade_totals/{finer}.parquet",
        evidence=[RESULTS / "evidence/{finer}.parquet"] if EVIDENCE else [],
        adjustments=WORK / "adjustments/nest_trade-{finer}.parquet",
    log:
        RESULTS / "logs/nest_trade-{finer}.log",
    threads: 1
    resources:
        **needs(per_mb=1000),
    params:
        **settings_for("nest_trade"),
    message:
        "Fitting trade by {wildcards.finer} inside the level above"
    script:
        "../../scripts/nest_trade.py"


if study.trade.factored:
    FACTORS = RESULTS / "trade" / study.trade.factored

    rule factor_trade:
        input:
            places=PLACES,
            national=NATIONAL,
            above=trade_above(study.trade.factored),
            margins=WORK / f"margins/{study.trade.factored}.parquet",
            decay=rules.estimate_trade.output.decay,
            ports=rules.read_transport.output.ports,
        output:
            trade_factors=FACTORS / "factors-{part}.parquet",
            trade_blocks=FACTORS / "blocks-{part}.parquet",
            adjustments=WORK / "adjustments/factor_trade-{part}.parquet",
        log:
            RESULTS / "logs/factor_trade-{part}.log",
        threads: 1
        resources:
            **needs(per_mb=20, squared=PLACES[0]),
        params:
            **settings_for("factor_trade", level=study.trade.factored, parts=WILDCARDS["part"]),
        message:
            "Balancing the finest trade: part {wildcards.part} of the products"
        script:
            "../../scripts/factor_trade.py"


rule accounts:
    input:
        PROVENANCE,
        outputs_of("publish_accounts"),
    localrule: True


rule trade:
    input:
        PROVENANCE,
        outputs_of("estimate_trade", "nest_trade", "factor_trade"),
    localrule: True
