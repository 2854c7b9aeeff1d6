"""Scenarios keep their accounts, and incomes add up."""

from collections.abc import Iterator

from filiera.core.folder import Folder
from filiera.report.checks.measure import Check, same
from filiera_schemas.measures import FROM_PAY


def check_scenarios(folder: Folder) -> Iterator[Check]:
    for name in folder.names("scenarios/*/impacts"):
        impacts, totals = folder[name], folder[name.replace("/impacts", "/summary")]
        change = totals.set_index("measure")["change"]
        added = impacts.query("measure == 'value_added' and phase == 'operation'")["change"]
        miss = added.sum() - (change["final_demand"] - change["imports"] - change["product_taxes"])
        size = added.abs().sum() + 1e-4 * folder.national.value_added.sum()
        scenario = name.split("/")[1]
        # A sum is no finer than its zones, whose trade at a factored level is in single precision.
        of_zones = folder[f"work/identities/{scenario}"]["tolerance"].max()
        yield (
            f"{scenario}: value added is final demand less imports and taxes",
            abs(miss) / size,
            max(1e-7, of_zones),
        )
    for name in folder.names("work/identities/*"):
        for check, worst, tolerance, _ in folder[name].itertuples(index=False):
            yield f"{name.rpartition('/')[2]}: zone by zone, {check}", worst, tolerance


def check_incomes(folder: Folder) -> Iterator[Check]:
    national = folder.national
    for name in folder.names("incomes/*"):
        level, sums = name.partition("/")[2], folder[name].groupby("measure")["value"].sum()
        sums = sums.reindex([*FROM_PAY, "product_taxes"], fill_value=0)  # pay may be unknown
        sent_home = sums[["household_income", "income_tax", "social_contributions"]].sum()
        ours = [sums["pay"], sent_home - sums["self_employed_earnings"], sums["product_taxes"]]
        wanted = [national.pay.sum(), national.pay.sum(), national.taxes.sum()]
        yield same(f"{level}: incomes and taxes add up to the nation", ours, wanted)
