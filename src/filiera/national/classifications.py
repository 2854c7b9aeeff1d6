"""The lists of products and industries."""

import pandas as pd

from filiera.core.classification import Classification, divisions
from filiera.core.errors import InputError, listed
from filiera.reading.rows import read_rows
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import FINAL_USES, GOODS, KINDS

_RESERVED = {*FINAL_USES, "imports", "margins", "taxes", "pay", "value_added", "output", "all"}


def read_classifications(settings: NationalSettings) -> tuple[Classification, Classification]:
    """The products and the industries, with any that the study merges."""
    products = read_classification(settings.products, "product")
    industries = Classification(products.table, "industry")
    if settings.industries:
        industries = read_classification(settings.industries, "industry")
    for code, labels in settings.merge.items():
        known = [all(items.find(label)[0] for label in labels) for items in (products, industries)]
        if not any(known) or not labels:
            raise InputError(
                f"The study's national.merge.{code}: {listed(labels)} are not all "
                "products, nor all "
                "industries.\nCorrect the codes."
            )
        products = _merged(products, code, labels) if known[0] else products
        industries = _merged(industries, code, labels) if known[1] else industries
    return products, industries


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


def _merged(known: Classification, code: str, labels: list[str]) -> Classification:
    """The whole has the kind that most of its parts have, and answers to their codes."""
    chosen = known.select(labels)
    parts, others = known.table[chosen], known.table[~chosen]
    if code in others["code"].tolist():
        raise InputError(f'The study\'s national.merge: "{code}" is taken.\nChoose another code.')
    former = [name for names in parts["sector"] for name in names.split("+") if name]
    whole = parts.iloc[:1].assign(
        code=code,
        name="; ".join(parts["name"]),
        kind=parts["kind"].mode()[0],
        nace="+".join(filter(None, parts["nace"])),
        sector="+".join(dict.fromkeys([*former, *parts["code"]])),
        physical=parts["physical"].any(),
    )
    return Classification(
        pd.concat([others, whole]).sort_values("code", ignore_index=True), known.what
    )
