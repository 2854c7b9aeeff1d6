"""A scenario's brief as a document that can be edited."""

import datetime
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm, Pt, RGBColor

from filiera.core.build import Build
from filiera.core.errors import InputError, listed
from filiera.core.files import replacing, write_text
from filiera.core.folder import Folder
from filiera.report.brief import brief_of
from filiera.report.brief.parts import Brief, Phase, Section, Table, as_json
from filiera.report.document import charts
from filiera.report.document.maps import Atlas
from filiera.report.document.markup import (
    TABLE_STYLE,
    add_page_number,
    add_paragraph,
    add_table,
    printable,
)
from filiera.report.view import SYNTHETIC
from filiera_schemas.study.responses import Responses
from filiera_schemas.study.scenarios import Corner, Plan

_IN_THE_TEXT = 32  # rows; a longer table goes to the annex
_IN_THE_ANNEX = 150  # and a still longer one is cut to the rows that change most
_OF_MORE = 20  # rows
_WIDTH = Cm(16.6)
_DATE = datetime.datetime(2000, 1, 1)  # fixed, so that the same results give the same file


def write_document(
    build: Build,
    name: str,
    files: Mapping[str, Path],
    plan: Plan | Corner,
    title: str,
    working_days: int | None,
    responses: Responses,
    map_credits: list[str],
) -> None:
    """One scenario's brief, for the page, and the same as a document."""
    checks = build.tables[f"work/identities/{name}"]
    if len(failed := checks["check"][~checks["passed"]]):
        raise InputError(
            f'Scenario "{name}" fails its checks: {listed(failed)}.\nPlease report it.'
        )
    brief = brief_of(build.tables, name, plan, title, working_days, responses)
    write_text(files["brief"], as_json(brief))
    with replacing(files["document"]) as partial:
        partial.write_bytes(document_of(brief, build.tables, map_credits))


def document_of(brief: Brief, tables: Folder, map_credits: Sequence[str] = ()) -> bytes:
    """`tables` has the zones and their boundaries, for the maps."""
    writer = _Writer(brief, Atlas(tables, map_credits))
    writer.opening()
    if brief.appraisal:
        writer.section(brief.appraisal)
    main, *others = brief.phases
    writer.phase(main)
    for phase in others:
        writer.phase_in_short(phase)
    writer.section(brief.certainty)
    writer.annex()
    return _undated(writer.document)


class _Writer:
    def __init__(self, brief: Brief, atlas: Atlas) -> None:
        self.brief, self.atlas, self.document = brief, atlas, _blank(brief)
        self.annexed: list[tuple[str, Table]] = []
        self.figures = 0

    def write(self, lines: Iterable[str], style: str = "Normal") -> None:
        for line in lines:
            add_paragraph(self.document, line, style)

    def opening(self) -> None:
        brief = self.brief
        self.write([brief.title], "Title")
        self.write([f"{brief.study}. {brief.basis}"], "Subtitle")
        self.write([SYNTHETIC] * brief.synthetic, "Intense Quote")
        for heading, lines, style in (
            ("In brief", brief.headline, "Normal"),
            ("Bear in mind", brief.caveats, "List Bullet"),
            ("What was assumed", brief.assumed, "List Bullet"),
        ):
            self.write([heading], "Heading 1")
            self.write(lines, style)

    def phase(self, phase: Phase) -> None:
        self.write([phase.title], "Heading 1")
        for section in phase.sections:
            self.section(section, phase)

    def phase_in_short(self, phase: Phase) -> None:
        """Of construction or an aftermath, only who gains and who loses."""
        self.write([phase.title], "Heading 1")
        for section in phase.sections:
            if section.key == "places":
                self.write(section.text)
                self.table_or_annex(section.tables[0], phase.title)
        self.write(["The scenario's page in the report has the rest of these effects."], "Note")

    def section(self, section: Section, phase: Phase | None = None) -> None:
        self.write([section.title], "Heading 2" if phase else "Heading 1")
        self.write(line for line in section.text if line not in self.brief.headline)
        if section.maps:
            notes = " ".join(dict.fromkeys(one.note for one in section.maps))
            self.picture(self.atlas.links(section.maps), f"{section.title}. Modelled", notes)
        maps = [table for table in section.tables if table.chart == "map"]
        for table in section.tables:
            if table.chart != "map":
                self.chart(table, with_note=not self.is_in_the_text(table))
            elif table is maps[-1]:  # there is one for each level, and the finest says most
                self.chart(table, with_note=not any(map(self.is_in_the_text, maps)))
            self.table_or_annex(table, (phase or section).title)

    def chart(self, table: Table, with_note: bool) -> None:
        caption, note = _captioned(table.title, table), table.note if with_note else ""
        is_long = len(table.names) > charts.MOST_BARS or not self.is_in_the_text(table)
        if table.chart == "map":
            # A list of the places that change most would be mere specks on the whole country.
            if not (table.centre and table.listed):
                self.picture(self.atlas.zones(table), caption, note)
            if table.centre:
                self.close_up(table, table.centre)
        elif table.chart == "line":
            self.picture(charts.lines(table), caption, note)
        elif table.chart == "cash-flow":
            self.picture(charts.cash_flow(table), caption, note)
        # The bars of a short table's one column would only repeat it.
        elif table.chart == "bars" and (len(table.drawn) > 1 or is_long):
            self.picture(charts.bars(table), caption, note)

    def close_up(self, table: Table, centre: str) -> None:
        """Of the change in per cent, in which small neighbours show."""
        picture = self.atlas.around(centre, table.zones, table.columns[1])
        note = "Grey places are not among those that change most." if table.listed else ""
        self.picture(picture, f"Around {table.names[table.zones.index(centre)]}. Modelled", note)

    @staticmethod
    def is_in_the_text(table: Table) -> bool:
        if table.listed is not None:
            return table.listed > 0
        return not _IN_THE_TEXT < len(table.names) <= _IN_THE_ANNEX

    def table_or_annex(self, table: Table, within: str) -> None:
        if self.is_in_the_text(table):
            most = table.listed or (_IN_THE_TEXT if len(table.names) <= _IN_THE_TEXT else _OF_MORE)
            self.table(_captioned(table.title, table), _largest(table, most))
        elif table.listed is None:
            self.annexed.append((_captioned(f"{within}. {table.title}", table), table))
            self.write([f"{table.title}: see annex {len(self.annexed)}."], "Note")

    def picture(self, image: BytesIO, caption: str, note: str = "") -> None:
        self.figures += 1
        caption = f"Figure {self.figures}. {caption}" + ". Synthetic data" * self.brief.synthetic
        self.write([caption], "Caption")
        shape = self.document.add_picture(image, _WIDTH)
        shape._inline.docPr.set("descr", printable(caption))
        self.write([note] * bool(note), "Note")

    def table(self, caption: str, table: Table, style: str = "Caption") -> None:
        self.write([caption], style)
        add_table(self.document, table, _WIDTH)
        self.write([table.note], "Note")  # even an empty one, since two tables may not touch

    def annex(self) -> None:
        if self.annexed:
            heading = self.document.add_paragraph("Annexes", "Heading 1")
            heading.paragraph_format.page_break_before = True
        for number, (title, table) in enumerate(self.annexed, 1):
            self.table(f"Annex {number}. {title}", table, "Heading 2")


def _captioned(title: str, table: Table) -> str:
    return f"{title}. {table.basis}" if table.basis else title


def _largest(table: Table, most: int) -> Table:
    """The rows with the largest first figure, gain or loss, in their order."""
    first, count = table.columns[0].values, len(table.names)
    if count <= most:
        return table
    rows = sorted(sorted(range(count), key=lambda row: -abs(first[row] or 0))[:most])
    return replace(
        table,
        names=[table.names[row] for row in rows],
        columns=[replace(one, values=[one.values[row] for row in rows]) for one in table.columns],
        note=f"These are the {most} largest. The report lists more. {table.note}".strip(),
    )


def _blank(brief: Brief) -> Document:
    """A4, with the styles that the text uses."""
    document = docx.Document()
    page, styles, about = document.sections[0], document.styles, document.core_properties
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2.2)
    for name in ("Title", "Subtitle", "Heading 1", "Heading 2"):
        styles[name].element.rPr.remove(styles[name].element.rPr.rFonts)  # they follow the text's
    # Every system has Arial or a font of its widths, so the pages break alike everywhere.
    styles["Normal"].font.name, styles["Normal"].font.size = "Arial", Pt(10)
    styles["Subtitle"].font.size = Pt(10)
    styles["Normal"].paragraph_format.space_after = Pt(6)
    styles["Title"].font.size = Pt(22)
    caption = styles["Caption"].paragraph_format
    caption.keep_with_next, caption.space_before, caption.space_after = True, Pt(8), Pt(3)
    for name, space in (("Note", 3), ("Cell", 1), ("Figure", 1)):
        style = styles.add_style(name, styles["Normal"].type)
        style.base_style, style.font.size = styles["Normal"], Pt(8.5)
        style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(space)
        style.paragraph_format.line_spacing = 1
    styles["Note"].font.color.rgb = RGBColor(0x55, 0x61, 0x6E)
    styles["Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    # LibreOffice would draw these between the cells of every other row.
    for side in styles[TABLE_STYLE].element.xpath(".//w:tcBorders/w:left | .//w:tcBorders/w:right"):
        side.getparent().remove(side)
    footer = page.footer.paragraphs[0]
    footer.style = styles["Note"]
    footer.text = printable(f"{brief.study}. Estimated by Filiera. ")
    footer.add_run("Synthetic data. " * brief.synthetic + "Page ")
    add_page_number(footer)
    about.title, about.author, about.comments = printable(brief.title)[:255], "Filiera", ""
    about.created = about.modified = _DATE
    return document


def _undated(document: Document) -> bytes:
    saved, fixed = BytesIO(), BytesIO()
    document.save(saved)
    with zipfile.ZipFile(saved) as parts, zipfile.ZipFile(fixed, "w") as archive:
        for name in parts.namelist():
            entry = zipfile.ZipInfo(name, _DATE.timetuple()[:6])
            archive.writestr(entry, parts.read(name), zipfile.ZIP_DEFLATED)
    return fixed.getvalue()
