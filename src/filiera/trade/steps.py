"""The steps that estimate trade, level by level."""

from collections.abc import Iterator
from itertools import pairwise

from filiera.core.steps import Step, by_level, in_work, part_of
from filiera.national.steps import NATIONAL
from filiera.places.steps import PLACES, WAYS
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import PARTS

_EVIDENCE = in_work(
    "known_flows", "surveys", "partners", "unit_weights", "zone_figures", "observed_flows"
)


def trade_tables(study: Study, level: str) -> list[str]:
    """What it takes to know a level's trade, listed or kept as factors."""
    if level != study.trade.factored:
        return [f"trade/{level}"]
    parts = [f"trade/{level}/{kind}-{part}" for kind in ("factors", "blocks") for part in PARTS]
    return [*parts, *WAYS, "work/decay"]


def read_evidence(study: Study) -> Step:
    levels = study.listed_levels if study.has_evidence else []
    return Step(
        "filiera.trade.read:read_evidence",
        "Reading the evidence on trade",
        reads=[*PLACES, *NATIONAL],
        writes=_EVIDENCE,
        settings=part_of(study, "evidence", "trade.decay.flows", listed_levels=levels),
        phase="read",
        local=True,
    )


def estimate_trade(study: Study) -> Step:
    tables, keys = _known(study)
    # The finer levels play no part, so adding one does not re-run this.
    at_the_top = study.trade.model_copy(update={"down_to": None, "factored": None})
    return Step(
        "filiera.trade.build:estimate_trade",
        "Estimating trade between the zones of the top level",
        reads=[*tables, "work/first_economy"],
        writes=[
            *_listed(study, study.levels[0]),
            *(["wholesale"] if study.evidence.wholesale else []),
            *("regional_accounts", "work/foreign_trade", "work/economy", "work/decay"),
        ],
        settings=part_of(
            study, *keys, "transport.detour", "evidence.consumption_weight", trade=at_the_top
        ),
        memory_per_mb=300,
    )


def finer_trade(study: Study) -> Iterator[Step]:
    tables, keys = _known(study)
    for above, level in pairwise(study.listed_levels):
        yield Step(
            "filiera.trade.build:nest_trade",
            "Fitting trade by {level} inside the level above",
            reads=[*tables, f"trade/{above}", f"work/margins/{level}", "work/decay"],
            writes=_listed(study, "{level}"),
            settings=part_of(study, *keys),
            wildcards={"level": level},
            memory_per_mb=1000,
        )
    above, factored = study.listed_levels[-1], study.trade.factored
    for part in PARTS if factored else ():
        yield Step(
            "filiera.trade.build:factor_trade",
            "Balancing the finest trade: part {part} of the products",
            reads=[
                *(*PLACES, *NATIONAL, *WAYS),
                *(f"trade/{above}", f"work/margins/{factored}", "work/decay"),
            ],
            writes=[f"trade/{factored}/factors-{{part}}", f"trade/{factored}/blocks-{{part}}"],
            settings=part_of(study, "trade.factored"),
            wildcards={"part": part},
            memory_per_mb=20,
            holds_kernel=True,
        )


def share_partners(study: Study) -> Step:
    level, of_freight = study.listed_levels[-1], study.freight and study.freight.partners
    return Step(
        "filiera.trade.share_partners:share_partners",
        "Sharing each zone's foreign trade among the partners",
        reads=[
            *(*PLACES, *NATIONAL, *by_level("work/margins", sorted({level, study.levels[-1]}))),
            *in_work("foreign_trade", "foreign_figures"),
            *(in_work("partner_places", "partner_trade") if of_freight else []),
            *(["work/outside_trade"] if study.countries else []),
        ],
        writes=["foreign_trade", f"foreign_trade/{level}"],
        arguments={"level": level},
        memory_per_mb=150,
    )


def _listed(study: Study, level: str) -> list[str]:
    tables = [f"trade/{level}", f"trade_totals/{level}"]
    return [*tables, f"evidence/{level}"] if study.has_evidence else tables


def _known(study: Study) -> tuple[list[str], list[str]]:
    """The tables and the settings to which listed trade is fitted."""
    evidence = study.evidence
    tables = [*PLACES, *NATIONAL, *WAYS, *_EVIDENCE, "work/employment"]
    keys = ["evidence.correction", "evidence.traffic_weight"]
    if study.freight and (study.has_known_flows or evidence.traffic_weight or study.trade.anchor):
        tables.append("work/commodities")  # any of these may be in tonnes
    if evidence.traffic_weight:
        tables += in_work("traffic", "concordance")
        keys.append("traffic")
    return tables, keys
