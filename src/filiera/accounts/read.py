"""Jobs, and the figures by which the national tables are shared out."""

from functools import partial

import pandas as pd

from filiera.accounts.readers import clues, employment, figures
from filiera.accounts.readers.business import read_business
from filiera.accounts.readers.coefficients import read_coefficients
from filiera.accounts.readers.commuters import read_commuters
from filiera.accounts.readers.extensions import read_extensions
from filiera.accounts.readers.foreign import read_foreign
from filiera.accounts.readers.income_tax import read_income_tax
from filiera.accounts.readers.job_indicators import read_indicators, read_industry_sizes
from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.folder import Tables
from filiera.reading.every_fault import attempt, read_each


def read_employment(build: Build) -> Tables:
    settings, places = build.study.employment, build.places
    assert settings
    industries = build.industry_list
    read = partial(employment.read_employment, places=places, industries=industries)

    def counts() -> pd.DataFrame:
        try:
            return read(settings)
        except InputError:  # read alone, each source shows its own faults
            alone = (settings.model_copy(update={"sources": [one]}) for one in settings.sources)
            attempt(partial(read, one) for one in alone)
            raise

    return read_each(
        {
            "work/employment_counts": counts,
            "work/indicators": partial(read_indicators, settings, places, industries),
            "work/industry_sizes": partial(
                read_industry_sizes, settings.industry_sizes, industries
            ),
        }
    )


def read_clues(build: Build) -> Tables:
    assert build.study.employment and build.study.employment.clues
    settings, outlines = build.study.employment.clues, build.tables.get("work/boundaries")
    yield "work/clues", clues.read_clues(settings, build.places, build.industry_list, outlines)


def read_account_keys(build: Build) -> Tables:
    settings = build.study.accounts
    places = build.places
    readings = [
        partial(figures.read_key, key, table, places, build.product_list, build.industry_list)
        for key, table in figures.key_tables(settings).items()
    ]
    commuters, business, abroad, *keys = attempt(
        [
            partial(read_commuters, settings.commuting, places),
            partial(read_business, settings.business, places, build.industry_list),
            partial(read_foreign, settings, places, build.product_list),
            *readings,
        ]
    )
    yield "work/business", business
    yield "work/account_keys", pd.concat(keys) if keys else figures.no_figures()
    yield "work/foreign_figures", abroad
    yield "work/commuters", commuters


def read_model(build: Build) -> Tables:
    """The user's own measures, income tax, and any observed coefficients."""
    settings = build.study.model
    places, products, industries = build.places, build.product_list, build.industry_list
    return read_each(
        {
            "work/extensions": lambda: read_extensions(
                settings.extensions, industries, lambda: build.national.output
            ),
            "work/income_tax": lambda: read_income_tax(settings.income_tax, places),
            "work/coefficients": lambda: read_coefficients(
                settings.coefficients, places, products, industries
            ),
        }
    )
