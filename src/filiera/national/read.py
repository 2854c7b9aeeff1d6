"""The national tables."""

from functools import partial

from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.folder import Tables
from filiera.national import tables as national
from filiera.national.cells import read_matrix
from filiera.national.classifications import read_classifications
from filiera.reading.every_fault import attempt
from filiera_schemas.study.national import NationalSettings


def read_national(build: Build) -> Tables:
    settings = build.study.national
    assert settings
    try:
        tables = national.read_national(settings)
    except InputError:
        yield from _each_table_alone(settings)
        raise
    yield "work/national", tables.to_frame()
    yield "work/product_list", tables.products.table
    yield "work/industry_list", tables.industries.table


def _each_table_alone(settings: NationalSettings) -> Tables:
    """So each shows its own faults. The lists of products and industries may be sound, and then
    let `check` go on to the other inputs."""
    ((products, industries),) = attempt([partial(read_classifications, settings)])
    yield "work/product_list", products.table
    yield "work/industry_list", industries.table
    attempt(
        partial(read_matrix, table, products, industries, withheld=settings.rebalance)
        for table in filter(None, (settings.supply, settings.use, settings.imports))
        if not table.optional
    )
