"""The lists of products and industries."""

import pandas as pd

from filiera.core.classification import Classification, divisions
from filiera.core.errors import InputError
from filiera.core.names import UnknownLabel
from filiera.sources.rows import read_rows
from filiera_schemas.study.economy import NationalSettings
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import FINAL_USES, GOODS, KINDS

_RESERVED = {*FINAL_USES, "imports", "margins", "taxes", "pay", "value_added", "output", "all"}


def read_classifications(settings: NationalSettings) -> tuple[Classification, Classification]:
    """The products and the industries, with any that the study merges."""
    products = _merged(read_classification(settings.products, "product"), settings.merge)
    if not settings.industries:
        return products, Classification(products.table, "industry")
    return products, _merged(read_classification(settings.industries, "industry"), settings.merge)


def read_classification(
    table: Table, what: str, given: pd.DataFrame | None = None
) -> Classification:
    loose = ["name", "sector", "nace", "physical", "pull", *(["kind"] if what != "product" else [])]
    keys = [what, "name", "kind", "sector", "nace", "physical"]
    rows = read_rows(table, keys, ["pull"], optional=loose, given=given)
    codes = rows.text(what)
    rows.refuse(codes.str.lower().duplicated(), f'"{{{what}}}" came before.', "Remove the repeat.")
    rows.refuse(
        codes.str.lower().isin(_RESERVED),
        f'"{{{what}}}" names a row or column of the national tables.',
        "Choose another code.",
    )
    kind = rows.choice("kind", KINDS, "" if what == "product" else "market_service")
    follows_nace = all(c[0].isalpha() and divisions(c)[0] for c in codes)
    pull = rows.numbers("pull", empty=True)
    rows.refuse(pull > 1, "the pull is above 1.", "Give a share from 0 to 1.")
    listing = {
        "code": codes,
        "name": rows.text("name").where(rows.text("name") != "", codes),
        "kind": kind,
        "physical": rows.flags("physical") if "physical" in rows else kind.isin(GOODS),
        "sector": rows.text("sector"),
        "nace": rows.text("nace") if "nace" in rows or not follows_nace else codes,
        "pull": pull,
    }
    return Classification(pd.DataFrame(listing).sort_values("code", ignore_index=True), what)


def _merged(known: Classification, merges: dict[str, list[str]]) -> Classification:
    for code, labels in merges.items():
        try:
            chosen = known.select(labels)
        except UnknownLabel as error:
            raise InputError(f"The study's national.merge.{code}: {error}") from None
        parts = known.table[chosen]
        former = [name for names in parts["sector"] for name in names.split("+") if name]
        whole = parts.iloc[:1].assign(
            code=code,
            name="; ".join(parts["name"]),
            nace="+".join(filter(None, parts["nace"])),
            sector="+".join(dict.fromkeys([*former, *parts["code"]])),
            physical=parts["physical"].any(),
        )
        table = pd.concat([known.table[~chosen], whole]).sort_values("code", ignore_index=True)
        known = Classification(table, known.what)
    return known
