"""The national tables as they come, checked and brought to one balanced form."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.national import National
from filiera.national import fallbacks
from filiera.national import gaps as national_gaps
from filiera.national.by_origin import home_and_abroad
from filiera.national.cells import Matrix, read_matrix
from filiera.national.classifications import read_classifications
from filiera.national.update import updated
from filiera.reading.absence import unless_absent
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import read_rows
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.table import Table

# Shares of supply or output, wide enough to catch only a slip (assumptions).
_MOST_REBALANCED, _DEEPEST_LOSS, _LEAST_IMPORTS = 0.25, 0.1, 0.001


def read_national(settings: NationalSettings) -> National:
    products, industries = read_classifications(settings)

    rate = _exchange_rate(settings.exchange_rate) if settings.exchange_rate else 1.0

    def read(table: Table, given: pd.DataFrame | None = None) -> Matrix:
        table = table.model_copy(update={"scale": table.scale / rate})
        return read_matrix(table, products, industries, withheld=settings.rebalance, given=given)

    import_table: Matrix | None
    if settings.use_is == "by_origin":
        plain = Table(file=Path(settings.use.label), others=settings.use.others)
        use, import_table = (read(plain, part) for part in home_and_abroad(settings.use, products))
        settings = settings.model_copy(update={"use_is": "domestic", "imports": plain})
    else:
        use, import_table, settings = _published(settings, read)
    supply = read(settings.supply) if settings.supply else None
    if settings.rebalance:
        own = np.equal.outer(products.codes, industries.codes)
        supply = supply and national_gaps.completed_supply(supply, use, own, settings)
        use = national_gaps.completed_use(use, supply, settings)
        import_table = import_table and national_gaps.completed_imports(import_table, use)
    imported = np.nan_to_num(import_table.block) if import_table else None
    if settings.imports_by_user:
        imported = fallbacks.imports_by_product(use)
    total = use.block + (imported if settings.use_is == "domestic" and imported is not None else 0)
    imports = _imports(supply, use, imported, settings)
    make = _make(supply, use, total, imports, products, industries)
    if supply and settings.supply and settings.rebalance:
        national_gaps.check_output_is_whole(supply, make, settings.supply.confirmed)
    taxes = national_gaps.by_industry(use, "taxes", _line(use, "taxes", use.users), make.sum(0))

    available = make.sum(1) + imports
    if supply and settings.use_is == "purchasers":
        wedges = fallbacks.wedges(supply)
        available = available + sum(wedges)
    total = fallbacks.fill_withheld(total, available)
    rounding = sum(matrix.rounding(1) for matrix in (use, supply, import_table) if matrix)
    where = listed(dict.fromkeys(matrix.label for matrix in (supply, use) if matrix))
    gaps = available - total.sum(1)
    _refuse_if_transposed(gaps, make, total, available, where, settings)
    _judge(gaps, rounding, available, products.codes, "supply less use", where, settings)
    total = _closed(total, gaps)
    if supply and settings.use_is == "purchasers":
        total, taxes = fallbacks.to_basic_prices(total, *wedges, len(industries.codes))

    if import_table and imported is not None:
        gaps = imports - imported.sum(1)
        what = "imports less their uses"
        _judge(gaps, rounding, available, products.codes, what, import_table.label, settings)
        imported = _within(_closed(imported, gaps), total, import_table.half_unit + use.half_unit)
        if settings.rebalance and settings.use_is == "total":
            imported = _within_any_gap(imported, total)
    elif imported is None:
        borrowed = None
        if other := settings.import_shares:
            borrowed = ratio(read(other.imports).block, read(other.use).block)
        imported = fallbacks.split_imports(total, imports, make.sum(1), borrowed)

    count = len(industries.codes)
    pay = national_gaps.by_industry(use, "pay", _line(use, "pay", count), make.sum(0))
    lines = taxes, pay, _investing(use), _contributions(use, pay)
    margins, product_taxes = _wedges_by_product(supply, use)
    blocks = make, _domestic(total, imported), imported
    national = National(
        products, industries, *blocks, *lines, margins, product_taxes, _non_residents(use)
    )
    _check_columns(national, use, supply, where, settings)
    if not settings.use.confirmed:
        _check_value_added(national, use, settings.use)
        _check_imports(national, (import_table or supply or use).label)
    if not national.pay.any():
        ledger.state("The national tables give no pay, so there are no induced effects")
    return updated(national, settings.update) if settings.update else national


def _domestic(total: Array, imported: Array) -> Array:
    """Of a product that is wholly imported, subtraction leaves traces that no zone could supply."""
    domestic = total - imported
    is_trace = np.abs(domestic).sum(1) <= 1e-14 * np.abs(total).sum()
    return np.where(is_trace[:, None], 0, domestic)


def _published(
    settings: NationalSettings, read: Callable[[Table], Matrix]
) -> tuple[Matrix, Matrix | None, NationalSettings]:
    """The best use table that has figures, any table of imports, and the settings that fit them."""
    basic, imports = settings.use, settings.imports
    use = unless_absent(basic, partial(read, basic), "use at purchasers' prices is revalued")
    if use is None:
        other = settings.use_at_purchasers_prices
        assert other
        instead = {"use": other, "use_is": "purchasers", "imports": None}
        return read(other), None, settings.model_copy(update=instead)
    if imports is None:
        return use, None, settings
    found = unless_absent(imports, partial(read, imports), "imports by user are estimated")
    return use, found, settings


def _exchange_rate(table: Table) -> float:
    rows = read_rows(table, [], ["value"])
    rates = rows.numbers("value")
    rows.refuse(np.arange(len(rows)) > 0, "this is a second rate.", "Choose one with `where`.")
    rows.refuse(rates == 0, "the rate is zero.", "Correct it.")
    ledger.state(f"{table.label}: the national tables are converted at {rates[0]:g} to one")
    return float(rates[0])


def _non_residents(use: Matrix) -> float:
    """Tables print their purchases as a deduction from households' spending."""
    line = use.published_row("non_residents")
    return 0.0 if line is None else abs(float(np.nan_to_num(line[use.industries])))


def _line(matrix: Matrix, name: str, length: int) -> Array:
    line = matrix.row(name, length)
    return np.zeros(length) if line is None else line


def _investing(use: Matrix) -> Array:
    """It is only a key for sharing out investment, so a withheld cell does not stop the study."""
    line = use.published_row("investing")
    return np.zeros(use.industries) if line is None else np.nan_to_num(line[: use.industries])


def _contributions(use: Matrix, pay: Array) -> Array:
    """Employers' contributions. An industry whose figure is withheld gets the others' rate."""
    line, wages = use.published_row("contributions"), use.published_row("wages")
    if line is None and wages is not None and pay.any():
        line = pay - wages[: len(pay)]
    if line is None:
        return np.zeros(len(pay))
    withheld = np.isnan(line := line[: len(pay)])
    estimate = pay * ratio(line[~withheld].sum(), pay[~withheld].sum())
    ledger.record("Withheld employers' contributions given the mean rate", estimate[withheld])
    return np.where(withheld, estimate, line)


def _wedges_by_product(supply: Matrix | None, use: Matrix) -> list[Array]:
    """The supply table's margins and taxes, where it has them."""
    columns = [supply.published_column(name) if supply else None for name in ("margins", "taxes")]
    given = [np.zeros(use.products) if column is None else column for column in columns]
    ledger.record("Withheld margins and taxes by product read as zero", np.isnan(given))
    return [np.nan_to_num(column) for column in given]


def _imports(
    supply: Matrix | None, use: Matrix, imported: Array | None, settings: NationalSettings
) -> Array:
    """By product: from the supply table, the import table, or a symmetric table's own line."""
    if settings.imports_by_user and imported is not None:
        return imported.sum(1)
    if supply and supply.column("imports") is not None:
        return fallbacks.fill_imports(supply.published_column("imports"), use, supply, settings)
    if imported is not None:
        return imported.sum(1)
    if not supply and use.column("imports") is not None:
        return np.abs(fallbacks.fill_imports(use.published_column("imports"), use, None, settings))
    if not supply and (row := use.published_row("imports")) is not None:
        if np.nan_to_num(row[use.products :]).any():
            raise InputError(
                f"{use.label}: the row `imports` has figures under final uses, so it is by user.\n"
                "If the other rows are domestic use, say `use_is: domestic`."
            )
        use.row("imports", use.products)
        return fallbacks.fill_imports(row[: use.products], use, None, settings)
    ledger.state(f"{settings.use.label}: the tables give no imports", warning=True)
    return np.zeros(use.products)


def _make(
    supply: Matrix | None,
    use: Matrix,
    total: Array,
    imports: Array,
    products: Classification,
    industries: Classification,
) -> Array:
    if supply:
        make = supply.block[:, : supply.industries]
        make = fallbacks.fill_withheld(make, supply.published_column("total"))
        if (margins := supply.row("margins", supply.industries)) is not None:
            gaps = np.nansum(total, 1) - make.sum(1) - imports
            make = make + fallbacks.margins_by_product(margins, gaps, products)
    elif products.codes != industries.codes:
        raise InputError(
            f"{use.label}: a symmetric table has the same products and industries.\n"
            "Add national.supply, or take out national.industries."
        )
    else:
        ledger.state("Only a symmetric table is given: each industry makes one product")
        output, published = np.nansum(total, 1) - imports, use.published_row("output")
        if published is not None:
            output = np.where(
                np.isnan(published[: use.products]), output, published[: use.products]
            )
        make = np.diag(output)
    label = (supply or use).label
    if (negative := make.sum(1) < 0).any() or not make.any():
        raise InputError(
            f"{label}: there is no output, or a negative one for "
            f"{listed(np.array(products.codes)[negative]) or 'any product'}.\nCorrect the table."
        )
    if (negative := make.sum(0) < 0).any():
        raise InputError(
            f"{label}: the industry {listed(np.array(industries.codes)[negative])} has a negative "
            "output.\nCorrect the table."
        )
    return make


def _judge(
    gaps: Array,
    rounding: Array | int,
    size: Array,
    codes: list[str],
    what: str,
    where: str,
    settings: NationalSettings,
) -> None:
    """Count gaps of the size of rounding; refuse larger ones, unless asked to rebalance."""
    # Tables printed in full are balanced by their offices to about one part in 100,000.
    large = np.abs(gaps) > rounding + 1e-5 * np.abs(size) + 1e-9 * np.abs(size).sum()
    ledger.record(f"Rounding gaps removed: {what}", gaps * ~large * (np.abs(gaps) > 1e-9))
    if large.any() and not settings.rebalance:
        worst = np.argsort(-np.abs(gaps) * large)[: large.sum()]
        raise InputError(
            f"{where}: the tables do not balance. The gap in {what} is "
            f"{listed((f'{gaps[i]:,.6g} for {codes[i]}' for i in worst), 5)}, which is more "
            "than rounding explains.\nCorrect those cells, or set `national.rebalance: true`."
        )
    if np.abs(gaps).sum() > _MOST_REBALANCED * np.abs(size).sum() and not settings.use.confirmed:
        raise InputError(
            f"{where}: the gaps in {what} come to {np.abs(gaps).sum():,.6g} of "
            f"{np.abs(size).sum():,.6g}, which is too much to rebalance.\nGive the tables in one "
            "unit, with `scale` if need be, and check `national.use_is`. To rebalance them all the "
            "same, give `national.use` `confirmed: true`."
        )
    ledger.record(f"Gaps closed by rebalancing: {what}", gaps * large, warning=True)


def _refuse_if_transposed(
    gaps: Array, make: Array, use: Array, available: Array, where: str, settings: NationalSettings
) -> None:
    """Large gaps that all but vanish if a table's products and industries change places."""
    count, missed = len(make), np.abs(gaps).sum()
    if make.shape[1] != count or missed < 0.01 * np.abs(available).sum() or settings.use.confirmed:
        return
    inner = use[:, :count]
    for name, turned in (
        ("supply", make.sum(0) - make.sum(1)),
        ("use", inner.sum(1) - inner.sum(0)),
    ):
        if np.abs(gaps + turned).sum() < 0.02 * missed:
            raise InputError(
                f"{where}: the tables do not balance, but would if {name} were transposed.\n"
                "Its rows must be the products, and its columns the industries."
            )


def _check_value_added(national: National, use: Matrix, table: Table) -> None:
    """A real industry's may be a little below zero, as a refinery's is in some years."""
    added, codes = national.value_added, np.array(national.industries.codes)
    if (negative := added < -use.rounding(0)[: len(added)]).any():
        amounts = (
            f"{code} ({value:,.6g})" for code, value in zip(codes[negative], added[negative])
        )
        problem = (
            f"{use.label}: value added is negative in {listed(amounts)}, as inputs exceed output."
        )
        cure = f"Look for a mistyped cell in that column, or a transposed table, {CONFIRM}"
        if (added < -_DEEPEST_LOSS * national.output)[negative].any() and not table.preset:
            raise InputError(f"{problem}\n{cure}")
        ledger.state(f"{problem} {cure}", warning=True)


def _check_imports(national: National, label: str) -> None:
    """A symmetric table's output is use less imports, so no balance shows their unit."""
    imports, output = national.imported.sum(), national.output.sum()
    if 0 < imports < _LEAST_IMPORTS * output:
        raise InputError(
            f"{label}: imports are only {imports:,.6g} beside an output of {output:,.6g}.\nGive "
            "them in the unit of the use table or, if they are right, give `national.use` "
            "`confirmed: true`."
        )


def _closed(block: Array, gaps: Array) -> Array:
    """Spread each row's gap over its cells. An empty row's goes to inventories."""
    weights = shares(np.abs(block), 1)
    weights[~block.any(1), -2] = 1
    return block + gaps[:, None] * weights


def _within(imported: Array, total: Array, rounding: float) -> Array:
    """Rounding leaves some imports a little above the whole use; move that to other users."""
    excess = np.where(total >= 0, imported - total, 0)
    excess = np.where((excess > 0) & (excess <= 8 * rounding), excess, 0)
    return _moved(imported, total, excess, "Imports a rounding step above their cell's use")


def _within_any_gap(imported: Array, total: Array) -> Array:
    """Tables that were rebalanced apart may disagree by more. Stocks and valuables may truly
    fall at home while their imports rise."""
    excess = np.where(total >= 0, np.maximum(imported - total, 0), 0)
    excess[:, -3:-1] = 0
    return _moved(
        imported, total, excess * (excess > 1e-9), "Imports above their cell's use", warning=True
    )


def _moved(imported: Array, total: Array, excess: Array, what: str, warning: bool = False) -> Array:
    room = np.maximum(total - imported, 0)
    excess = excess * (room.sum(1) >= excess.sum(1))[:, None]
    ledger.record(f"{what}, moved to other users", excess, warning=warning)
    return imported - excess + excess.sum(1, keepdims=True) * shares(room, 1)


def _check_columns(
    national: National, use: Matrix, supply: Matrix | None, where: str, settings: NationalSettings
) -> None:
    """Published output and value added are only checks; ours follow from the cells."""
    codes, count = national.industries.codes, len(national.output)
    rounding = use.rounding(0)[:count] + (supply.rounding(0)[:count] if supply else 0)
    # Closing the rows moved every column a little.
    rounding = 2 * rounding
    for name, ours in (("output", national.output), ("value_added", national.value_added)):
        if (published := use.published_row(name)) is not None:
            gaps = np.nan_to_num(published[:count] - ours)
            what = f"published {name.replace('_', ' ')} less cells"
            _judge(gaps, rounding, national.output, codes, what, where, settings)
    inputs = np.abs(national.domestic + national.imported).sum(0)[:count]
    if (idle := (national.output <= 0) & (inputs > 1e-9 * national.output.sum())).any():
        raise InputError(
            f"{where}: {listed(np.array(codes)[idle])} has inputs but no output.\nCorrect either."
        )
