"""One change to a clean input leaves the result the same, or is named in a refusal.

A warning will do only for a withheld cell, where the file itself says that a figure is unknown.
"""

import csv
import io
import json
import random
import re
from pkgutil import resolve_name

import pandas as pd
import pytest
from every_input import every_input, readers_of

from filiera import InputError
from filiera.core import ledger
from filiera.core.build import Build
from filiera.core.folder import Folder
from filiera.pipeline.study_file import load_study
from filiera.pipeline.templates import write_files
from filiera.ranking.build import read_scores_of
from filiera.reading import grids
from filiera.reading.numbers import is_figure

FILES = every_input()
# The demo declares that its survey has withheld cells, which would excuse another.
FILES["study.yaml"] = FILES["study.yaml"].replace(b", confirmed: true", b"")
TABLES = [name for name in FILES if name.endswith(".csv")]
NAMES = {row[0]: row[3] for row in csv.reader(FILES["inputs/zones.csv"].decode().splitlines())}


def a_cell(rows, rng, figure):
    """The line and column of a figure or of a label, if the table has one."""
    cells = [
        (line, column)
        for line, row in enumerate(rows[1:], 2)
        for column, text in enumerate(row)
        if text not in ("", ":") and is_figure(text) == figure
    ]
    return rng.choice(cells) if cells else None


def rewritten(figure, change):
    def rewrite(rows, rng):
        if cell := a_cell(rows, rng, figure):
            line, column = cell
            rows[line - 1][column] = change(rows[line - 1][column])
            return line, rows[line - 1][column]

    return rewrite


def repeated(respell):
    def repeat(rows, rng):
        row = rng.choice(rows[1:])
        rows.append([respell(text) for text in row])
        return len(rows), rows[-1][0] if rows[-1][0] != row[0] else None

    return repeat


def stray_row(label):
    def add(rows, rng):
        rest = ["7654321" if is_figure(text) else text for text in rng.choice(rows[1:])[1:]]
        rows.append([label, *rest])
        return len(rows), label

    return add


def stray_column(heading):
    def add(rows, rng):
        column = rng.randint(1, len(rows[0]))
        for row in rows:
            row.insert(column, heading if row is rows[0] else f"{rng.randint(1, 99)}.5")
        return 2, heading or None

    return add


def row_above_the_headings(rows, rng):
    if a_cell(rows, rng, True):
        rows.insert(0, rows.pop())
        return 1, None


CHANGES = {
    "a mistyped label": rewritten(False, lambda text: text + "qq"),
    "a withheld cell": rewritten(True, lambda text: ": c"),
    "a unit in a cell": rewritten(True, lambda text: text + " kg"),
    "an error in a cell": rewritten(True, lambda text: "#REF!"),
    "a repeated row": repeated(str),
    "a row repeated by name": repeated(lambda text: NAMES.get(text, text)),
    "a row like a footnote": stray_row("(a) Other"),
    "a false total": stray_row("Total"),
    "a row above the headings": row_above_the_headings,
    "a stray column": stray_column("extra"),
    "a column with no heading": stray_column(""),
}


class Readers:
    """Runs again only the readers of the file that changed."""

    def __init__(self, folder):
        write_files(folder, FILES)
        self.folder, study = folder, load_study(folder / "study.yaml")
        tables, self.readers, opened, read_bytes = (
            Folder(about=study.about),
            {},
            [],
            grids.read_bytes,
        )
        readers = [resolve_name(step.function) for step in readers_of(study)]
        steps = [lambda r=r: list(r(Build(study, tables))) for r in readers]
        for ranking in study.rankings.values():
            steps.append(
                lambda r=ranking: [("", read_scores_of(r, Build(study, tables)).reset_index())]
            )
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(grids, "read_bytes", lambda t: opened.append(t.label) or read_bytes(t))
            for step in steps:
                opened.clear()
                found, warnings = self.run(step)
                tables.add((name, frame) for name, frame in found if name)
                self.readers |= {f"inputs/{name}": (step, found, warnings) for name in opened}

    def run(self, step):
        """The tables, or None if they are refused, and all that is said of them."""
        with ledger.collecting() as entries:
            try:
                found, refusals = step(), []
            except InputError as error:
                found, refusals = None, str(error).split("\n\n")
        return found, {*refusals, *(entry.adjustment for entry in entries if entry.warning)}

    def after(self, name, content):
        """Whether the result is the same, its text (none if refused), and the new messages."""
        step, clean, usual = self.readers[name]
        (self.folder / name).write_text(content)
        found, warnings = self.run(step)
        (self.folder / name).write_bytes(FILES[name])
        if found is None:
            return False, "", warnings - usual
        same = all(_plain(a).equals(_plain(b)) for (_, a), (_, b) in zip(found, clean))
        return same, "".join(frame.to_csv() for _, frame in found), warnings - usual


def _plain(frame: pd.DataFrame):
    return frame.drop(columns="label", errors="ignore").reset_index(drop=True)


@pytest.fixture(scope="module")
def readers(tmp_path_factory):
    return Readers(tmp_path_factory.mktemp("clean"))


def unnoticed(readers, name, change, seed):
    rows = list(csv.reader(FILES[name].decode().splitlines()))
    changed = CHANGES[change](rows, random.Random(f"{name} {change} {seed}"))
    if not changed or "repeated" in change and name == "inputs/answers.csv":
        return None  # two people may give one answer
    (line, text), file = changed, io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(rows)
    same, result, messages = readers.after(name, file.getvalue())
    mentions = rf"line (\d+, )*{line}\b" + (f"|{re.escape(text)}" if text else "")
    # A table that defines its labels, such as the list of zones, may be given a new one.
    shown = text and "repeated" not in change and text.lower() in result.lower()
    named = any(re.search(mentions, message) for message in messages)
    if not (same or shown or named and (not result or change == "a withheld cell")):
        return f"{change}, line {line} ({rows[line - 1]}): {messages}"


@pytest.mark.parametrize("name", TABLES)
def test_some_changes_to_each_table(readers, name):
    changes = random.Random(name).sample(list(CHANGES), 3)
    assert not list(filter(None, (unnoticed(readers, name, change, 0) for change in changes)))


@pytest.mark.full
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", TABLES)
def test_every_change_to_each_table(readers, name, seed):
    assert not list(filter(None, (unnoticed(readers, name, change, seed) for change in CHANGES)))


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(".geojson")])
def test_one_change_to_the_boundaries(readers, name):
    document = json.loads(FILES[name])
    random.Random(name).choice(document["features"])["properties"]["zone"] = "elsewhere"
    assert any("elsewhere" in message for message in readers.after(name, json.dumps(document))[2])
