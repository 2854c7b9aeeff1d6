"""The document's charts. A gain is blue and a loss orange."""

import textwrap
from collections.abc import Iterator
from io import BytesIO

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.report.brief.parts import Column, Table
from filiera.report.brief.words import SMALLEST, number, signed, with_unit
from filiera.report.document.drawing import BORDER, GAIN, INK, LOSS, WIDTH, panel, picture, text

_BARS = 14  # of the largest gains and losses
MOST_BARS = _BARS + 1
_ROW, _NAMES, _LABEL, _HEADING = 25, 250, 70, 22  # pixels
_GRID = "#e8ecf0"


def bars(table: Table) -> BytesIO:
    """Several columns stand side by side, in the table's order."""
    columns = [table.columns[index] for index in table.drawn]
    series = [pd.Series(one.values, table.names, float).dropna() for one in columns]
    if len(series) == 1 and len(series[0]) > MOST_BARS:
        series = [_extremes(series[0])]
    marks, width = [], (WIDTH - _NAMES) / len(columns)
    for row, name in enumerate(series[0].index):
        lines = textwrap.wrap(str(name), 44, max_lines=2, placeholder="…")
        top = _HEADING + _ROW * (row + 0.5) - 6 * (len(lines) - 1)
        marks += [text(line, _NAMES, top + 12 * index, "end") for index, line in enumerate(lines)]
    for index, (one, values) in enumerate(zip(columns, series)):
        left = _NAMES + 8 + index * width
        marks.append(text(with_unit(one.heading, one.unit), left, 8))
        marks += _bars_of(values, one.form == "change", left, width - _LABEL)
    return picture(marks, _HEADING + _ROW * len(series[0]))


def _bars_of(values: pd.Series, is_change: bool, left: float, width: float) -> Iterator[str]:
    least, most = min(values.min(), 0), max(values.max(), 0)
    scale = width / (most - least or 1)
    zero = left - least * scale
    yield f'<path d="M{zero} {_HEADING}v{_ROW * len(values)}" stroke="{BORDER}"/>'
    for row, value in enumerate(values):
        middle, end = _HEADING + _ROW * (row + 0.5), zero + value * scale
        colour = LOSS if value < 0 else GAIN
        yield f'<path d="M{zero} {middle}H{end}" stroke-width="17" stroke="{colour}"/>'
        yield text(signed(value) if is_change else number(value), max(zero, end) + 5, middle)


def _extremes(values: pd.Series) -> pd.Series:
    """The largest gains and losses, and one bar for all between them. The largest comes first."""
    values = values.sort_values(ascending=False, kind="stable")
    losses = int((values.iloc[np.argsort(-values.abs().to_numpy())[:_BARS]] < 0).sum())
    start, end = _BARS - losses, len(values) - losses
    others = pd.Series({f"The other {end - start} together": values.iloc[start:end].sum()})
    shown = pd.concat([values.iloc[:start], others, values.iloc[end:]])
    return shown.iloc[::-1] if -values.min() > values.max() else shown


class _YearsFrame:
    """From years and values to pixels, on a scale that holds zero."""

    _LEFT, _TOP, _BELOW = 68, 30, 28  # pixels

    def __init__(self, years: list[str], values: Array, width: float, height: float) -> None:
        self._years, self._width, self._height = years, width, height
        self._ticks = _round_figures(min(np.nanmin(values), 0), max(np.nanmax(values), 0))
        self.step = (width - self._LEFT - 14) / len(years)
        self.across = self._LEFT + self.step * (np.arange(len(years)) + 0.5)

    def down(self, values: Array | float) -> Array:
        pixels = [self._height - self._BELOW, self._TOP]
        return np.interp(np.asarray(values), self._ticks[[0, -1]], pixels)

    def axes(self) -> Iterator[str]:
        for tick, y in zip(self._ticks, self.down(self._ticks)):
            colour = _GRID if tick else BORDER
            yield f'<path d="M{self._LEFT} {y}H{self._width - 14}" stroke="{colour}"/>'
            yield text(signed(tick), self._LEFT - 4, y, "end")
        every = int(np.ceil(40 / self.step))  # a year takes 40 pixels
        for year, x in zip(self._years[::every], self.across[::every]):
            yield text(year, x, self._height - self._BELOW + 12, "middle")

    def line(self, values: Array, colour: str) -> Iterator[str]:
        points = list(zip(self.across, self.down(values)))
        path = " ".join(f"{x} {y}" for x, y in points)
        yield f'<path d="M{path}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield from (f'<circle cx="{x}" cy="{y}" r="2.3" fill="{colour}"/>' for x, y in points)


def _round_figures(least: float, most: float) -> Array:
    """Up to six even steps, from `least` or below it to `most` or above it."""
    rough = max(most - least, 10 * SMALLEST) / 4
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
    step = steps[steps >= rough][0]
    first = np.floor(least / step)
    return step * np.arange(first, max(np.ceil(most / step), first + 1) + 1)


def _values(column: Column) -> Array:
    return np.array(column.values, float)


def lines(table: Table) -> BytesIO:
    """A small chart for each measure, two to a row, each on its own scale."""
    width, height, panels = WIDTH / 2, 150, []
    for place, index in enumerate(table.drawn):
        one = table.columns[index]
        frame = _YearsFrame(table.names, _values(one), width, height)
        heading = text(with_unit(one.heading, one.unit), 0, 10, bold=True)
        marks = [heading, *frame.axes(), *frame.line(_values(one), GAIN)]
        panels.append(panel(marks, width * (place % 2), height * (place // 2), width, height))
    return picture(panels, height * np.ceil(len(panels) / 2))


def cash_flow(table: Table) -> BytesIO:
    """The first column that is drawn as bars, and the second as a line."""
    yearly, so_far = (table.columns[index] for index in table.drawn)
    frame = _YearsFrame(table.names, np.r_[_values(yearly), _values(so_far)], WIDTH, 270)
    marks = [
        f'<path d="M{x} {frame.down(0)}V{frame.down(value)}" stroke-width="{0.75 * frame.step}" '
        f'stroke="{LOSS if value < 0 else GAIN}"/>'
        for x, value in zip(frame.across, _values(yearly))
    ]
    key = f"Bars: {yearly.heading.lower()} in each year. Line: {so_far.heading.lower()}"
    heading = text(with_unit(key, yearly.unit), 0, 10)
    return picture([heading, *frame.axes(), *marks, *frame.line(_values(so_far), INK)], 270)
