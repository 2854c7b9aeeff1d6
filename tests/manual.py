"""The manual's figures are checked against results, whatever the sentences around them say."""

import re

import numpy as np
from support import ROOT

_FIGURE = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?"
_ROUNDING = 0.55  # of the last digit: a half, and a little for other processors


def assert_row(page, label, values):
    """A table of the page has these figures in a row that begins with `label`: one cell, or
    several. Cells of words are passed over, and a dash is NaN."""
    rows = [
        [cell for cell in map(str.strip, row.split("|")) if re.fullmatch(f"{_FIGURE}|-", cell)]
        for row in re.findall(rf"(?m)^\| {re.escape(label)} \|(.*)\|$", _text(page))
    ]
    values = [float(value) for value in values]
    found = any(_round_to(values, row) for row in rows)
    assert found, f'{page} has {rows} for "{label}", but they are {np.round(values, 3).tolist()}'


def assert_stated(page, printed, *values):
    """The values round to the figures `printed`, such as "1.40 15,421", and the page gives those.

    The test names the figures, since a page has so many that a wrong value could match one.
    """
    values = [float(value) for value in values]
    assert _round_to(values, printed.split()), f"{page} gives {printed}, but they are {values}"
    assert_on_page(page, printed)


def assert_on_page(page, printed):
    missing = set(printed.split()) - set(re.findall(_FIGURE, _text(page)))
    assert not missing, f"{page} does not give {sorted(missing)}"


def _text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def _round_to(values, printed):
    return len(printed) == len(values) and all(map(_rounds_to, values, printed))


def _rounds_to(value, printed):
    if printed == "-":
        return np.isnan(value)
    figure, digits = printed.replace(",", "").replace("−", "-"), len(printed.partition(".")[2])
    return abs(value - float(figure)) <= _ROUNDING * 10**-digits
