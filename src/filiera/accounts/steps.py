"""The steps from jobs and the national tables to the accounts of every level."""

from collections.abc import Iterator

from filiera.core.steps import Step, by_level, in_work, part_of
from filiera.national.steps import NATIONAL
from filiera.places.steps import PLACES
from filiera_schemas.study import Study

MODEL_INPUTS = in_work("extensions", "income_tax", "coefficients")
_COUNTS = in_work("employment_counts", "indicators", "industry_sizes")
# Value added per job shows a wrong unit of money.
_MONEY = ("national.unit", "national.euro_per_unit", "national.use.label", "national.use.confirmed")
_KEYS = in_work("account_keys", "foreign_figures", "commuters", "business")


def first_accounts(study: Study) -> Iterator[Step]:
    """Of one country, before its trade is known."""
    known = [*PLACES, *NATIONAL]
    yield Step(
        "filiera.accounts.read:read_model",
        "Reading the user's own measures, and income tax",
        reads=known,
        writes=MODEL_INPUTS,
        settings=part_of(study, "model.extensions", "model.income_tax", "model.coefficients"),
        phase="read",
        local=True,
    )
    yield Step(
        "filiera.accounts.read:read_employment",
        "Reading the counts of jobs",
        reads=known,
        writes=_COUNTS,
        settings=part_of(study, "employment"),
        phase="read",
    )
    clues = ["work/clues"] if study.employment and study.employment.clues else []
    if clues:
        yield Step(
            "filiera.accounts.read:read_clues",
            "Reading the clues to each place's industries",
            reads=[*known, *(["work/boundaries"] if study.boundaries else [])],
            writes=clues,
            settings=part_of(study, "employment.clues"),
            phase="read",
        )
    yield Step(
        "filiera.accounts.read:read_account_keys",
        "Reading the regional figures",
        reads=known,
        writes=_KEYS,
        settings=part_of(study, "accounts"),
        phase="read",
    )
    yield Step(
        "filiera.accounts.readers.labour:read_labour",
        "Reading the self-employed and the unemployed",
        reads=known,
        writes=["work/labour_figures"],
        settings=part_of(study, "labour"),
        phase="read",
    )
    yield Step(
        "filiera.accounts.build:fit_employment",
        "Fitting employment by zone and industry",
        reads=[*known, *_COUNTS, *clues],
        writes=["work/employment", "products"],
        settings=part_of(study, "employment", *_MONEY),
        memory_per_mb=300,
    )
    yield Step(
        "filiera.accounts.build:build_accounts",
        "Sharing the national tables among the zones",
        reads=[*known, *_KEYS, "work/employment"],
        writes=[
            *in_work("first_economy", "finest_exports", "weights", "pay", "visitors"),
            "commuting",
        ],
        settings=part_of(study, "accounts"),
        memory_per_mb=150,
    )


def accounts_of(levels: list[str]) -> list[str]:
    return [
        name
        for kind in ("accounts", "industries", "work/margins")
        for name in by_level(kind, levels)
    ]


def final_accounts(study: Study) -> Iterator[Step]:
    """Evidence on trade can move demand, so these come after the top level's trade."""
    yield Step(
        "filiera.accounts.build:publish_accounts",
        "Writing the accounts of every level",
        reads=[
            *PLACES,
            *NATIONAL,
            *in_work("economy", "first_economy", "finest_exports", "account_keys"),
            *in_work("visitors", "weights", "pay", "employment"),
        ],
        writes=accounts_of(study.levels),
        arguments={"methods": study.account_methods},
        memory_per_mb=150,
    )
    finest = study.levels[-1]
    yield Step(
        "filiera.accounts.incomes:publish_incomes",
        "Sending earnings home, and counting the taxes",
        reads=[
            *(*PLACES, *NATIONAL, "commuting", "work/income_tax", "work/labour_figures"),
            *(f"accounts/{finest}", f"industries/{finest}"),
        ],
        writes=[
            *by_level("incomes", study.levels),
            *by_level("work/self_employed_earnings", study.levels),
        ],
        settings=part_of(study, "model.contributions"),
        memory_per_mb=30,
    )
    yield Step(
        "filiera.accounts.labour_force:publish_labour",
        "Counting the labour force",
        reads=[*PLACES, *NATIONAL, "commuting", "work/labour_figures"],
        writes=by_level("labour", study.levels),
        local=True,
    )
