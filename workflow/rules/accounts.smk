# From the raw files to the first accounts.


rule read_zones:
    input:
        PROVENANCE,
    output:
        zones=RESULTS / "zones.parquet",
        crosswalk=WORK / "crosswalk.parquet",
        adjustments=WORK / "adjustments/read_zones.parquet",
    log:
        RESULTS / "logs/read_zones.log",
    localrule: True
    threads: 1
    resources:
        **needs(study.zones),
    params:
        **settings_for(
            "read_zones",
            zones=study.zones,
            listed=study.listed_levels,
            factored=study.trade.factored,
            about=ABOUT,
        ),
    message:
        "Reading the zones"
    script:
        "../../scripts/read_zones.py"


rule read_national:
    input:
        PROVENANCE,
    output:
        national=WORK / "national.parquet",
        product_list=WORK / "product_list.parquet",
        industry_list=WORK / "industry_list.parquet",
        adjustments=WORK / "adjustments/read_national.parquet",
    log:
        RESULTS / "logs/read_national.log",
    localrule: True
    threads: 1
    resources:
        **needs(study.national),
    params:
        **settings_for("read_national", national=study.national, about=ABOUT),
    message:
        "Reading the national tables"
    script:
        "../../scripts/read_national.py"


PLACES = [rules.read_zones.output.zones, rules.read_zones.output.crosswalk]
NATIONAL = rules.read_national.output[:3]


rule fit_employment:
    input:
        places=PLACES,
        national=NATIONAL,
    output:
        employment=WORK / "employment.parquet",
        products=RESULTS / "products.parquet",
        adjustments=WORK / "adjustments/fit_employment.parquet",
    log:
        RESULTS / "logs/fit_employment.log",
    threads: 1
    resources:
        **needs(study.employment),
    params:
        **settings_for("fit_employment", employment=study.employment),
    message:
        "Fitting employment by zone and industry"
    script:
        "../../scripts/fit_employment.py"


rule build_accounts:
    input:
        places=PLACES,
        national=NATIONAL,
        employment=rules.fit_employment.output.employment,
    output:
        economy=WORK / "first_economy.parquet",
        figures=WORK / "account_keys.parquet",
        weights=WORK / "weights.parquet",
        adjustments=WORK / "adjustments/build_accounts.parquet",
    log:
        RESULTS / "logs/build_accounts.log",
    threads: 1
    resources:
        **needs(study.accounts),
    params:
        **settings_for("build_accounts", accounts=study.accounts),
    message:
        "Sharing the national tables among the zones"
    script:
        "../../scripts/build_accounts.py"
