# Tonnes, modes and lorries, and the link to observed traffic.

FINEST = study.listed_levels[-1]
FINEST_TRADE = RESULTS / f"trade/{FINEST}.parquet"
FINEST_MARGINS = WORK / f"margins/{FINEST}.parquet"
TRAFFIC, FREIGHT, FITTED = [], [], []
if study.traffic:

    rule read_traffic:
        input:
            places=PLACES,
            national=NATIONAL,
        output:
            traffic=WORK / "traffic.parquet",
            concordance=WORK / "concordance.parquet",
            adjustments=WORK / "adjustments/read_traffic.parquet",
        log:
            RESULTS / "logs/read_traffic.log",
        threads: 1
        resources:
            **needs(study.traffic),
        params:
            **settings_for("read_traffic", traffic=study.traffic, year=study.national.price_year),
        message:
            "Reading the observed traffic"
        script:
            "../../scripts/read_traffic.py"

    TRAFFIC = rules.read_traffic.output[:2]


if study.freight:

    rule read_freight:
        input:
            places=PLACES,
            national=NATIONAL,
        output:
            segments=WORK / "segments.parquet",
            costs=WORK / "costs.parquet",
            transit=WORK / "transit.parquet",
            road_tonnes=WORK / "road_tonnes.parquet",
            nodes=WORK / "nodes.parquet",
            links=WORK / "links.parquet",
            counts=WORK / "counts.parquet",
            adjustments=WORK / "adjustments/read_freight.parquet",
        log:
            RESULTS / "logs/read_freight.log",
        localrule: True
        threads: 1
        resources:
            **needs(study.freight),
        params:
            **settings_for("read_freight", freight=study.freight, level=FINEST),
        message:
            "Reading the freight model's inputs"
        script:
            "../../scripts/read_freight.py"

    FREIGHT = [
        *rules.read_freight.output[:7],
        *GEOGRAPHY,
        rules.read_commodities.output.commodities,
        rules.read_evidence.output.unit_weights,
    ]
    FREIGHT_SETTINGS = {
        "freight": study.freight,
        "level": FINEST,
        "detour": study.transport.detour,
    }

    rule estimate_freight:
        input:
            places=PLACES,
            national=NATIONAL,
            trade=FINEST_TRADE,
            margins=FINEST_MARGINS,
            tables=FREIGHT,
            traffic=TRAFFIC if study.freight.calibrate else [],
        output:
            freight=RESULTS / "freight.parquet",
            freight_bands=RESULTS / "freight_bands.parquet",
            freight_parameters=RESULTS / "freight_parameters.parquet",
            link_loads=RESULTS / "link_loads.parquet",
            freight_totals=expand(RESULTS / "freight_totals/{level}.parquet", **WILDCARDS),
            link_counts=(
                [RESULTS / "link_counts.parquet"]
                if study.freight.network and study.freight.network.counts
                else []
            ),
            lifted=WORK / "lifted.parquet",
            connectors=WORK / "connectors.parquet",
            adjustments=WORK / "adjustments/estimate_freight.parquet",
        log:
            RESULTS / "logs/estimate_freight.log",
        threads: 1
        resources:
            **needs(per_mb=100),
        params:
            **settings_for(
                "estimate_freight",
                traffic=study.traffic if study.freight.calibrate else None,
                **FREIGHT_SETTINGS,
            ),
        message:
            "Turning trade into tonnes, modes and lorries"
        script:
            "../../scripts/estimate_freight.py"

    FITTED = [*FREIGHT, rules.estimate_freight.output.freight_parameters]


if study.freight and study.trade.factored:

    rule total_finest_freight:
        input:
            places=PLACES,
            national=NATIONAL,
            factors=outputs_of("factor_trade"),
            decay=rules.estimate_trade.output.decay,
            ports=rules.read_transport.output.ports,
            margins=WORK / f"margins/{study.trade.factored}.parquet",
            tables=FITTED,
        output:
            freight_totals=RESULTS / f"freight_totals/{study.trade.factored}.parquet",
            adjustments=WORK / "adjustments/total_finest_freight.parquet",
        log:
            RESULTS / "logs/total_finest_freight.log",
        threads: 1
        resources:
            **needs(per_mb=20, squared=PLACES[0]),
        params:
            **settings_for(
                "total_finest_freight", factored=study.trade.factored, **FREIGHT_SETTINGS
            ),
        message:
            "Adding up the freight of the finest zones"
        script:
            "../../scripts/total_finest_freight.py"


if study.traffic:

    rule link_traffic:
        input:
            places=PLACES,
            national=NATIONAL,
            trade=FINEST_TRADE,
            margins=FINEST_MARGINS,
            traffic=TRAFFIC,
            tables=FITTED or GEOGRAPHY,
        output:
            traffic_link=RESULTS / "traffic_link.parquet",
            traffic_skill=RESULTS / "traffic_skill.parquet",
            adjustments=WORK / "adjustments/link_traffic.parquet",
        log:
            RESULTS / "logs/link_traffic.log",
        threads: 1
        resources:
            **needs(per_mb=100),
        params:
            **settings_for(
                "link_traffic",
                traffic=study.traffic,
                freight=study.freight,
                level=FINEST,
                detour=study.transport.detour,
            ),
        message:
            "Linking trade to the observed traffic"
        script:
            "../../scripts/link_traffic.py"


rule freight:
    input:
        PROVENANCE,
        outputs_of("estimate_freight", "total_finest_freight", "link_traffic"),
    localrule: True
