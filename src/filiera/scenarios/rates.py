"""Yearly rates that were written as fractions: 0.035 where 3.5 is meant."""

from filiera.core.errors import InputError
from filiera_schemas.study.scenarios import GrowthShock, Plan

# In per cent. A rate between these is more likely a fraction of 0.5 to 10 or 20 % than meant.
_LEAST, _GROWTH, _DISCOUNT = 0.005, 0.1, 0.2


def refuse_fractions(plan: Plan) -> None:
    """Checked when a scenario is asked and not in the schema, so that stored settings open."""
    if (appraisal := plan.scenario.appraisal) and not appraisal.small_rate:
        _refuse("discount_percent", appraisal.discount_percent, _DISCOUNT)
        _refuse("growth_percent", appraisal.growth_percent, _GROWTH)
    for shock in (s for scenario in (plan.scenario, *plan.references) for s in scenario.shocks):
        # Populations do change by a few hundredths of a per cent a year.
        if (
            isinstance(shock, GrowthShock)
            and shock.of in ("gdp", "employment")
            and not shock.small_rate
        ):
            _refuse("percent_a_year", shock.percent_a_year, _GROWTH)


def _refuse(key: str, percent: float, limit: float) -> None:
    if _LEAST <= abs(percent) < limit:
        doubt = f"{percent:g} % a year. Is {100 * percent:g} % meant?\nThen write {100 * percent:g}"
        raise InputError(
            f"`{key}: {percent:g}` is {doubt}. To keep {percent:g} %, add `small_rate: true`.",
            field=key,
            in_form=f"This is {doubt}. Otherwise give 0, or at least {limit:g}.",
        )
