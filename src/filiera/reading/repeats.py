"""Rows that mean the same thing, though they are written differently."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import pandas as pd

from filiera.core.arrays import Array

_CHANCE = 1e-3  # an equality that is less likely than this is no accident
_REVISED = 0.2  # how far one place's figures may differ between two lists (an assumption)


@dataclass
class Identities:
    """The fields that must tell a table's rows apart, and what their labels have turned out to
    mean. All the parts of one table share it, so it grows as a reader resolves each field."""

    fields: list[str] = field(default_factory=list)
    meanings: dict[str, dict[str, str]] = field(default_factory=dict)

    def of(self, frame: pd.DataFrame, name: str) -> pd.Series:
        """Labels that `recode` made alike are parts of one thing, so they stay as written."""
        codes, labels = pd.factorize(frame[name])
        meant = self.meanings.get(name, {})
        found = np.array([meant.get(label, label.lower()) for label in labels], object)[codes]
        identity = pd.Series(found, frame.index, dtype="str")
        if f"_{name}" not in frame:
            return identity
        return identity.where(frame[f"_{name}"] == "", "recoded " + frame[f"_{name}"].str.lower())

    def numbered(self, frame: pd.DataFrame, but: str = "") -> Array:
        """One number for the rows that are alike."""
        keys = pd.DataFrame({n: self.of(frame, n) for n in self.fields if n != but}, frame.index)
        return keys.assign(_all=0).groupby([*keys, "_all"], sort=False).ngroup().to_numpy()


def sums_among_repeats(alike: Array, values: Array) -> Array:
    """The rows that are the sum of their repeats, as both sexes are of men and women, if that is
    the rule in the table. `alike` has one number for the rows with the same labels."""
    values = np.nan_to_num(values)
    several = np.bincount(alike, values > 0) >= 3
    sums = several[alike] & np.isclose(2 * values, np.bincount(alike, values)[alike], rtol=0.002)
    return sums & (sums.sum() >= max(3, several.sum() / 2))


class Listing(IntEnum):
    """What a row is, where several codes lead to one zone."""

    PART = 0  # of a merger, or the only code of its zone
    AGAIN = 1  # the same place under another code
    PROBABLY_AGAIN = 2
    PROBABLY_PART = 3


def listings(rows: pd.DataFrame) -> Array:
    """Tell a recoding from a merger: under another code, a place has the same figures.

    `rows` has the `code` as written, the `zone` that it leads to, whether it is that zone's `own`,
    whether the crosswalk lists the own code among those `merged`, a number for the row's `other`
    labels, and its `value`.
    """
    given = rows[rows["value"] > 0]
    meeting = given["zone"][given.duplicated(["zone", "other"])]
    codes = given[given["zone"].isin(meeting)].groupby("code")
    codes = codes.agg({"zone": "first", "own": "first", "merged": "first", "value": "sum"})
    verdicts: dict[str, Listing] = {}
    unsettled, zones = [], meeting.nunique()
    for _, group in codes.groupby("zone"):
        others = group["value"][~group["own"]]
        earlier = _first_of_two_lists(others)
        if _chance(others) * zones < _CHANCE:
            verdicts |= dict.fromkeys(earlier, Listing.PROBABLY_AGAIN)
            group = group.drop(earlier)
        elif len(others) == 2:
            verdicts |= dict.fromkeys(earlier, Listing.PROBABLY_PART)
        if _equals_own(group):
            verdicts |= _again(group)
        elif group["own"].any():
            unsettled.append(group)
    # Where borders moved, the old and the new lists agree only in their sum.
    if unsettled and _equals_own(together := pd.concat(unsettled)):
        verdicts |= _again(together)
    else:
        for group in (group for group in unsettled if not group["merged"].any()):
            if _equals_own(group, _REVISED):
                verdicts |= dict.fromkeys(group.index[~group["own"]], Listing.PROBABLY_PART)
    return rows["code"].map(verdicts).fillna(Listing.PART).to_numpy(int)


def _equals_own(codes: pd.DataFrame, within: float = 1e-4) -> bool:
    own, others = codes["value"][codes["own"]].sum(), codes["value"][~codes["own"]].sum()
    return bool(abs(own - others) <= within * own)


def _again(codes: pd.DataFrame) -> dict[str, Listing]:
    verdict = Listing.AGAIN if _chance(codes["value"]) < _CHANCE else Listing.PROBABLY_AGAIN
    return dict.fromkeys(codes.index[~codes["own"]], verdict)


def _first_of_two_lists(values: pd.Series) -> list[str]:
    """The first codes, if they add up to the same as the rest. New codes follow old ones."""
    halfway = np.flatnonzero(np.isclose(values.cumsum(), values.sum() / 2, rtol=1e-12, atol=0))
    return values.index[: halfway[0] + 1].tolist() if len(halfway) else []


def _chance(values: pd.Series) -> float:
    """That two sums of such figures are equal by accident: their last digit over their size."""
    thousandths = np.rint(np.minimum(values.to_numpy(), 1e15) * 1000).astype(np.int64)
    unit = 1
    while unit < 10**18 and not (thousandths % (10 * unit)).any():
        unit *= 10
    return unit / max(thousandths.mean(), 1) if len(values) else 1.0
