"""A scenario's effects town by town, where it was solved for larger zones."""

from collections.abc import Iterator

import pandas as pd

from filiera.core.words import capital, joined
from filiera.report.brief.parts import Section, Table, column, in_order
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import level_name, plural, signed
from filiera.scenarios.network.spots import is_position
from filiera.scenarios.shocks.registry import kind_of

_MOST_AFFECTED = 150
_FOR_THEIR_SIZE = 15
_LEAST_JOBS = 1000  # in a smaller town, a percentage says more about the model than the town
_CENTRE = 0.1  # of all gains and losses, in the town on which the map then closes in


def _changes(result: ScenarioResult) -> pd.DataFrame | None:
    """By town, if any gains or loses a job."""
    table = result.table("towns")
    return table.set_index("zone") if len(table) and table["jobs"].abs().max() >= 0.5 else None


def _centre(table: pd.DataFrame) -> str | None:
    sizes = table["jobs"].abs()
    return str(sizes.idxmax()) if sizes.max() > _CENTRE * sizes.sum() else None


def _most_changed(result: ScenarioResult, table: pd.DataFrame) -> str:
    jobs = result.unit("jobs") or "jobs"  # an event's are job-years
    return (
        f"Among {plural(result.tables.zones.finest)}, {jobs} change most in "
        f"{_first(result, table['jobs'])}. Counted where the workers live, they change most in "
        f"{_first(result, table['residents_jobs'])}."
    )


def towns_in_brief(result: ScenarioResult) -> list[str]:
    """Only where the effect has a centre. A widespread one would just name the largest cities."""
    table = _changes(result)
    return [_most_changed(result, table)] if table is not None and _centre(table) else []


def towns(result: ScenarioResult) -> Iterator[Section]:
    if (table := _changes(result)) is None:
        return
    level = result.tables.zones.finest
    town, zone = level_name(level), level_name(result.level)
    text = [
        _most_changed(result, table),
        f"The scenario is solved by {zone}, and each {zone}'s result is then shared among its "
        f"{plural(level)}. A change to a {town}'s own production stays there, and reaches its own "
        "suppliers first. Households' spending changes where the workers live, and the rest "
        "follows where each industry is. We do not know which firms supply which, so a "
        f"{town}'s figure is rougher than its {zone}'s.",
    ]
    if spread := _not_singled_out(result):
        text.append(
            f"The change that names {result.places(spread)} is spread over the whole {zone}, so "
            "these figures understate how much of it is felt on the spot."
        )
    sizes = table["jobs"].abs()
    most = in_order(table.loc[sizes.nlargest(_MOST_AFFECTED).index], "jobs")
    centre = _centre(table)
    tables = [_table(result, "towns", f"The {plural(level)} where jobs change most", most, centre)]
    large = table[100 * sizes >= _LEAST_JOBS * table["jobs_percent"].abs()]
    hardest = large.loc[large["jobs_percent"].abs().nlargest(_FOR_THEIR_SIZE).index]
    if len(table) > _MOST_AFFECTED and len(hardest):
        title = f"The largest changes for a {town}'s size"
        title += f", of those with {_LEAST_JOBS:,} jobs or more" * (len(large) < len(table))
        hardest = in_order(hardest, "jobs_percent")
        tables.append(_table(result, "towns-for-size", title, hardest, None))
    yield Section("towns", f"By {town}", text, tables)


def _not_singled_out(result: ScenarioResult) -> list[str]:
    """The parts of zones that are named by changes to something else than their production."""
    shocks = [shock for shock in result.scenario.shocks if not kind_of(shock).is_on_site(shock)]
    named = dict.fromkeys(label for shock in shocks for label in kind_of(shock).zones(shock))
    zones = result.tables.zones
    finer = zones.levels[zones.levels.index(result.level) + 1 :]
    places = result.zones_of(label for label in named if not is_position(label))
    return [place for place in places if zones.level_of(place) in finer]


def _first(result: ScenarioResult, changes: pd.Series) -> str:
    largest = changes[changes.abs().nlargest(3).index]
    return joined(f"{result.with_country(z)} ({signed(round(n))})" for z, n in largest.items())


def _table(
    result: ScenarioResult, key: str, title: str, rows: pd.DataFrame, centre: str | None
) -> Table:
    level, unit = result.tables.zones.finest, result.unit("jobs")
    return Table(
        key,
        title,
        capital(level_name(level)),
        result.row_names(level, rows.index),
        [
            column("Jobs there", unit, rows["jobs"].round(1)),
            column("Jobs there", "%", rows["jobs_percent"].round(3)),
            column("Residents' jobs", unit, rows["residents_jobs"].round(1)),
            column("Residents' jobs", "%", rows["residents_jobs_percent"].round(3)),
            column("Value added", result.unit("value_added"), rows["value_added"].round(3)),
        ],
        f"Percentages are of the jobs in {result.study_year}. The figures are shared out from the "
        f"{plural(result.level)}, and the workbook has every {level_name(level)}.",
        "map" if centre else None,
        level,
        rows.index.tolist(),
        centre,
        listed=_FOR_THEIR_SIZE,
    )
