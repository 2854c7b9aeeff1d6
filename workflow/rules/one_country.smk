# One country's inputs, jobs and first accounts.


rule read_zones:
    output:
        zones=RESULTS / "zones.parquet",
        crosswalk=WORK / "crosswalk.parquet",
    localrule: True
    params:
        settings=uses(
            "zones", "listed_levels", "trade.factored", about={"synthetic": study.synthetic}
        ),
    message:
        "Reading the zones"
    script:
        "../../scripts/read_zones.py"


rule read_national:
    output:
        national=WORK / "national.parquet",
        product_list=WORK / "product_list.parquet",
        industry_list=WORK / "industry_list.parquet",
    localrule: True
    params:
        settings=uses("national", "about"),
    message:
        "Reading the national tables"
    script:
        "../../scripts/read_national.py"


PLACES = tables_of("read_zones")
NATIONAL = tables_of("read_national")


rule read_model:
    input:
        places=PLACES,
        national=NATIONAL,
    output:
        extensions=WORK / "extensions.parquet",
        income_tax=WORK / "income_tax.parquet",
        coefficients=WORK / "coefficients.parquet",
    localrule: True
    params:
        settings=uses("model.extensions", "model.income_tax", "model.coefficients"),
    message:
        "Reading the user's own measures, and income tax"
    script:
        "../../scripts/read_model.py"


rule fit_employment:
    input:
        places=PLACES,
        national=NATIONAL,
    output:
        employment_counts=WORK / "employment_counts.parquet",
        indicators=WORK / "indicators.parquet",
        industry_sizes=WORK / "industry_sizes.parquet",
        employment=WORK / "employment.parquet",
        products=RESULTS / "products.parquet",
    params:
        settings=uses(
            "employment",
            "national.unit",
            "national.euro_per_unit",
            "national.use.label",
            "national.use.confirmed",
        ),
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
        first_economy=WORK / "first_economy.parquet",
        account_keys=WORK / "account_keys.parquet",
        weights=WORK / "weights.parquet",
        visitors=WORK / "visitors.parquet",
        commuters=WORK / "commuters.parquet",
        commuting=RESULTS / "commuting.parquet",
    params:
        settings=uses("accounts"),
    message:
        "Sharing the national tables among the zones"
    script:
        "../../scripts/build_accounts.py"


if study.boundaries:

    rule read_boundaries:
        input:
            places=PLACES,
        output:
            boundaries=WORK / "boundaries.parquet",
        params:
            settings=uses("boundaries"),
        message:
            "Reading the boundaries"
        script:
            "../../scripts/read_boundaries.py"


MODEL_INPUTS = tables_of("read_model")
GIVEN_TRADE = []
