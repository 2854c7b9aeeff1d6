"""The one door for every table that a user supplies: read as text, keep the place, then parse."""

from collections.abc import Sequence
from dataclasses import dataclass
from dataclasses import field as default
from typing import Any

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import AmbiguousLabel, Gazetteer, UnknownLabel, fold, joined
from filiera.reading import joins, nuts
from filiera.reading.absence import NoFigures, dated_label
from filiera.reading.cells import Cells
from filiera.reading.faults import already_refused
from filiera.reading.grids import from_records, read_grids
from filiera.reading.labels import cleaner
from filiera.reading.labels import each as each
from filiera.reading.layout import fields_of
from filiera.reading.repeats import Identities, Listing, listings, sums_among_repeats
from filiera.reading.totals import is_total as is_total
from filiera.reading.totals import total_rows
from filiera_schemas.study.table import Table

_TRUTH = dict.fromkeys(("true", "yes", "1"), "true") | dict.fromkeys(("false", "no", "0"), "false")


@dataclass(frozen=True)
class Rows(Cells):
    """Cells whose labels can be resolved. Repeats are judged by what the labels mean."""

    identities: Identities = default(default_factory=Identities)

    def choice(self, field: str, options: Sequence[str], absent: str = "") -> pd.Series:
        known = {fold(option): option for option in options}
        texts = self.text(field, absent)
        chosen = each(texts, lambda text: known.get(fold(text), _TRUTH.get(fold(text), "")))
        self.refuse(
            ~np.isin(chosen, options),
            f'{field} "{{{field}}}" is not known.',
            f"Use one of {listed(options, 12)}, or translate it with the table's `recode`.",
        )
        self.resolved(field, chosen)
        return pd.Series(chosen, dtype="str")

    def flags(self, field: str) -> Array:
        return (self.choice(field, ("true", "false"), "false") == "true").to_numpy()

    def _gazetteer(self, places: Gazetteer) -> Gazetteer:
        """With the table's own crosswalk."""
        if not (own := self.table.crosswalk):
            return places
        try:
            links = [(code, zone) for code, zones in own.items() for zone in _all(places, zones)]
        except UnknownLabel as error:
            raise InputError(f"The crosswalk of {self.table.label}: {error}") from None
        return places.with_links(tuple(links))

    def _set_aside(self, field: str, places: Gazetteer) -> Array:
        """The rows of unknown zones, if the table lets them go."""
        labels = self.frame[field]
        if self.table.unknown_zones == "refuse":
            return np.zeros(len(self), bool)
        unknown = [label for label in labels.unique() if not places.knows(label)]
        aside = labels.isin(unknown).to_numpy()
        sizes = np.nan_to_num(self.printed(self.main)[aside]) * self.table.scale
        ledger.record(
            f"{self.table.label}: rows set aside, as their {field} is not in the zone list "
            f"({listed(unknown)})",
            np.abs(sizes) + 1e-300,  # a row counts even if its figure is nil
            warning=True,
        )
        return aside

    def in_known_zones(self, places: Gazetteer, *fields: str) -> "Rows":
        """Without the rows that `unknown_zones: set_aside` lets go and, after `unique`, without
        those that list a place again under another code."""
        rows, places = self, self._gazetteer(places)
        for field in fields:
            rows = rows.only(~rows._set_aside(field, places))
            listing = rows._listings(field, places, rows._meanings(field, places))
            again = np.isin(listing, (Listing.AGAIN, Listing.PROBABLY_AGAIN))
            ledger.record(
                f"{self.table.label}: places listed again under another code, counted once "
                f"({listed(rows.frame[field][again].unique())})",
                np.nan_to_num(rows.only(again).printed(rows.main)) * self.table.scale,
            )
            rows.doubt(
                listing == Listing.PROBABLY_AGAIN,
                f'{field} "{{{field}}}" seems a repeat: other codes give its place the same '
                "figures.",
                "Leave it out with `keep`, or give the table `repeats: add` if they are its parts.",
            )
            rows = rows.only(~again)
        return rows

    def zones(self, field: str, places: Gazetteer) -> Array:
        """For each row, a tuple of the zones that it means: none if it is set aside."""
        places = self._gazetteer(places)
        meanings = self.only(~self._set_aside(field, places))._meanings(field, places)
        self.refuse(
            np.isin(
                self._listings(field, places, meanings), (Listing.AGAIN, Listing.PROBABLY_AGAIN)
            ),
            f'{field} "{{{field}}}" is listed again under another code, with the same figures.',
            "Leave one code out with `keep`, or give the table `repeats: add` if both count.",
        )
        return each(self.frame[field], lambda label: meanings.get(label, ()))

    def _meanings(self, field: str, places: Gazetteer) -> dict[str, tuple[str, ...]]:
        labels = self.frame[field]
        try:
            meanings = places.resolve(labels.unique(), self.table.level)
        except UnknownLabel as error:
            also = " Or give the table a `level`." * isinstance(error, AmbiguousLabel)
            raise self._fault(labels == error.label, error.problem, error.cure + also) from None
        self._learn(field, {label: places.identity(label, z) for label, z in meanings.items()})
        return meanings

    def _listings(
        self, field: str, places: Gazetteer, meanings: dict[str, tuple[str, ...]]
    ) -> Array:
        """Each row's `Listing`. Parts of a merger that may be a recoding are in doubt."""
        single = len(set(meanings.values())) == len(meanings) and f"_{field}" not in self
        judged = field in self.identities.fields and self.table.repeats == "refuse"
        if single or not judged or not self.main:
            return np.full(len(self), Listing.PART)
        code = self.identities.of(self.frame, field)
        zone = pd.Series(each(self.frame[field], lambda label: " ".join(meanings.get(label, ()))))
        found = {
            "code": code,
            "zone": zone,
            "own": code == zone,
            "merged": zone.isin(places.crosswalk["code"]),
            "other": self.identities.numbered(self.frame, but=field),
            "value": np.where(zone != "", self.printed(self.main), np.nan),
        }
        listing = listings(pd.DataFrame(found))
        self.doubt(
            listing == Listing.PROBABLY_PART,
            f'{field} "{{{field}}}" and another code give one zone like figures.',
            "If they are one place, leave one out with `keep`. If they merged, list each of them "
            "in the crosswalk, or give the table `repeats: add`.",
        )
        return listing

    def zone_positions(self, field: str, places: Gazetteer, level: str) -> Array:
        """For each row, the position of the one zone of a level that it names."""
        known = {(code,): i for i, code in enumerate(places.zones.codes(level))}
        found = np.array([known.get(zones, -1) for zones in self.zones(field, places)], dtype=int)
        self.refuse(
            found < 0, f'"{{{field}}}" is not one {level}.', f"Give these figures by {level}."
        )
        return found

    def item_labels(self, field: str, known: Classification) -> pd.Series:
        """The labels of products or industries, with any zeros that a spreadsheet took."""
        labels = self.text(field)
        try:
            padded = {} if field in self.table.pad else known.lost_zeros(labels.unique())
        except UnknownLabel as error:
            raise self._fault(labels == error.label, error.problem, error.cure) from None
        self.warn(
            labels.isin(list(padded)),
            f'{field} "{{{field}}}" is read with a leading zero, to be as wide as the other codes.',
            "Confirm that with the table's `pad`, or write its section's letter before it.",
        )
        meant = {label: known.identity(padded.get(label, label)) for label in labels.unique()}
        self._learn(field, meant)
        return labels.replace(padded)

    def beside_their_whole(self, field: str, known: Classification, labels: pd.Series) -> Array:
        """After `unique`: the rows that another row includes, as C10 does 10.1. That one counts,
        if it has a figure, so its parts must not come to more."""
        pairs = pd.DataFrame(known.nested(labels.unique()), columns=["label", "whole"], dtype="str")
        if pairs.empty:
            return np.zeros(len(self), bool)
        cells = pd.DataFrame({"label": labels, "value": self.printed(self.main)})
        cells["other"] = self.identities.numbered(self.frame, but=field)
        sums = cells.dropna().groupby(["other", "label"])["value"].sum()
        wholes = sums.rename("limit").rename_axis(["other", "whole"]).reset_index()
        inside = cells.reset_index(names="row").merge(pairs).merge(wholes)
        outermost = inside[~inside["row"].duplicated(keep=False)]
        parts = outermost.groupby(["other", "whole"])["value"].transform("sum")
        excess = (outermost["limit"] >= 0) & (parts > 1.01 * outermost["limit"] + 1)
        self.doubt(
            cells.index.isin(outermost["row"][excess]) & (not self.table.preset),
            f'{field} "{{{field}}}" and the other parts exceed their whole.',
            "Correct them, or leave the parts out with `keep`.",
        )
        return cells.index.isin(inside["row"])

    def items(
        self, field: str, known: Classification, *, in_parts: bool = True, once: bool = True
    ) -> Array:
        """For each row, a tuple of the positions of the products or industries that it covers.

        Parts of one are allowed `in_parts`, but not beside the whole if it must come `once`.
        """
        labels = self.item_labels(field, known)
        found = {label: known.find(label)[0] for label in labels.unique()}
        for label in (label for label, positions in found.items() if not positions):
            error = known.unknown(label)
            raise self._fault(labels == label, error.problem, error.cure)
        parts = [label for label in found if known.find(label)[1]]
        beside = {part for part, _ in known.nested(found)}
        self.refuse(
            labels.isin([label for label in parts if not in_parts or label in beside]) & once,
            f'"{{{field}}}" is only part of one {known.what} of the study.',
            "Give the whole alone; the table's `keep` can leave the parts out.",
        )
        return pd.Series(labels.to_numpy(object)).map(found).to_numpy()

    def item_sets(self, field: str, known: Classification) -> Array:
        """For each row, the codes of those items, `joined`."""
        codes = np.array(known.codes)
        return each(pd.Series(self.items(field, known)), lambda at: joined(codes[list(at)]))

    def item_positions(self, field: str, known: Classification) -> Array:
        found = self.items(field, known)
        self.refuse(
            [len(positions) > 1 for positions in found],
            f'"{{{field}}}" is more than one {known.what}.',
            "Split the row, or join those with `national.merge`.",
        )
        return np.array([positions[0] for positions in found], dtype=int)

    def unique(self, *fields: str) -> "Rows":
        """Refuse rows that are alike in these fields: now, and again as each one is resolved."""
        self.identities.fields = [field for field in fields if field in self]
        self._refuse_repeats()
        if self.table.repeats == "add" and self.main and not self.table.confirmed:
            self.refuse(
                sums_among_repeats(self.identities.numbered(self.frame), self.printed(self.main)),
                "this row is the sum of the others with its labels, so they would count twice.",
                "Choose either the totals or their parts with the table's `where`.",
            )
        return self

    def resolved(self, field: str, meanings: Any) -> None:
        """Say what each row's label means, for a field that a reader resolves by itself."""
        if field in self.identities.fields:
            pairs = pd.DataFrame({"label": self.frame[field], "meaning": np.asarray(meanings)})
            self._learn(field, dict(pairs.drop_duplicates("label").astype("str").to_numpy()))

    def _learn(self, field: str, meanings: dict[str, str]) -> None:
        self.identities.meanings.setdefault(field, {}).update(meanings)
        if field in self.identities.fields and len(set(meanings.values())) < len(meanings):
            self._refuse_repeats()

    def _refuse_repeats(self) -> None:
        if self.table.repeats == "add" or not self.identities.fields:
            return
        alike = pd.Series(self.identities.numbered(self.frame))
        if (again := alike.duplicated()).any():
            first = self.frame["_row"][alike == alike[again].iloc[0]].iloc[0]
            labels = " and ".join(f'{field} "{{{field}}}"' for field in self.identities.fields)
            self.refuse(
                again,
                f"{labels} came before, in {self.unit} {first}.",
                "Remove the repeat, narrow the table with `where`, or give it `repeats: add`.",
            )


def _all(places: Gazetteer, labels: list[str]) -> list[Any]:
    """No label at all stands for a place outside every zone."""
    return [zone for label in labels for zone in places.resolve([label])[label]] or [None]


def read_rows(
    table: Table,
    keys: Sequence[str],
    figures: Sequence[str] = (),
    *,
    optional: Sequence[str] = (),
    totals: Sequence[str] = (),
    known: Sequence[Gazetteer | Classification] = (),
    given: pd.DataFrame | None = None,
) -> Rows:
    """Read the text fields `keys` and the number fields `figures`, of which the first is the value.

    Those also named in `optional` may be absent. Total rows are left out, unless the word stands
    in one of the fields `totals`, or is a label in the lists that the keys are `known` from. A
    frame that is `given` stands in for the file.
    """
    try:
        return _read_rows(table, keys, figures, optional, totals, known, given)
    except NoFigures:
        if not (other := table.otherwise):
            raise
        rows = read_rows(other, keys, figures, optional=optional, totals=totals, known=known)
        ledger.state(
            f"{dated_label(table)} has no figures for this study, so {dated_label(other)} is read",
            warning=True,
        )
        return rows


def _read_rows(
    table: Table,
    keys: Sequence[str],
    figures: Sequence[str],
    optional: Sequence[str],
    totals: Sequence[str],
    known: Sequence[Gazetteer | Classification],
    given: pd.DataFrame | None,
) -> Rows:
    required = [field for field in (*keys, *figures) if field not in optional]
    if table.across and table.across not in keys:
        raise InputError(f"{table.label}: `across` must be one of {listed(keys)}.")
    if given is not None and not isinstance(given, pd.DataFrame):
        raise InputError(f"{table.label} must be a pandas data frame.")
    own = joins.own_fields(table, required)
    frames, unit, separator = [], "row", ""
    for grid in read_grids(table, own) if given is None else [from_records(given, "row")]:
        frames.append(fields_of(grid, table, own, optional, figures))
        unit, separator = grid.unit, grid.separator
    frame = joins.completed(pd.concat(frames, ignore_index=True).fillna(""), table)
    present = [key for key in keys if key in frame]
    rows = Rows(_cleaned(frame, table, present), table, figures, unit, separator)
    rows = rows.only(~total_rows(rows, present, totals, known))
    may_lack = rows.main and (table.optional or table.otherwise or table.nuts)
    if (
        not len(rows)
        or may_lack
        and np.isnan(rows.numbers(rows.main, signed=True, empty=True)).all()
    ):
        raise NoFigures(f"{table.label} has no rows of data.\nCheck the file and its layout.")
    for key in (key for key in keys if key in required and key not in totals):
        rows.refuse(rows.frame[key] == "", f"the {key} is empty.", "Fill it in, or remove the row.")
    return nuts.converted(rows, present) if table.nuts else rows


def _cleaned(frame: pd.DataFrame, table: Table, keys: list[str]) -> pd.DataFrame:
    """The wanted rows. `_KEY` keeps a label that `recode` changed as it was written."""
    kept = ~already_refused(table, frame)
    for key in keys:
        labels = pd.Series(each(frame[key], cleaner(table, key)), dtype="str")
        kept &= labels.notna().to_numpy()
        if key in table.recode:
            frame[f"_{key}"] = frame[key].where(frame[key] != labels, "")
        frame[key] = labels.fillna("")
    return frame[kept].reset_index(drop=True)


def also_headed(table: Table, headings: dict[str, list[str]]) -> Table:
    """With other programs' headings for the fields that the table's `columns` does not name."""
    others = {field: [field, *names] for field, names in headings.items()}
    return table.model_copy(update={"columns": others | table.columns})
