"""A table as a landscape PDF: embedded Chinese font, repeated header, page numbers, notes and a sign-off block."""

import io
import threading
from typing import Any
from xml.sax.saxutils import escape

from django.utils import timezone
from django.utils.translation import gettext as _
from fontTools import subset, ttLib
from fontTools.varLib import instancer
from reportlab import platypus
from reportlab.lib import colors, pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from bridgeplan import folders, formats
from bridgeplan.spreadsheets import Table

FONT = "NotoSansTC"
MARGIN, PADDING, SIZE, SMALLEST = 28.0, 2.5, 8.5, 5.5
TEXT_EMS = 13  # a longer text wraps
SENTENCE_EMS = 30  # the same in a column of sentences
_RULE, _SHADE = colors.HexColor("#9AA7B1"), colors.HexColor("#E8EEF2")
_registry_lock = threading.Lock()  # ReportLab keeps its fonts in one global registry


def _load_font(text: str) -> TTFont:
    """The installed font is variable, and ReportLab would draw its thinnest weight. Cut a regular one to size."""
    font = ttLib.TTFont(folders.chinese_font(), lazy=True)
    options = subset.Options(layout_features=[], notdef_outline=True, hinting=False)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "BASE", "HVAR", "STAT", "vhea", "vmtx"]
    cutter = subset.Subsetter(options)
    cutter.populate(text=text + "".join(map(chr, range(32, 127))))
    cutter.subset(font)
    instancer.instantiateVariableFont(font, {"wght": 400}, inplace=True)
    font["name"].setName(f"{FONT}-Regular", 6, 3, 1, 0x409)
    content = io.BytesIO()
    font.save(content)
    content.seek(0)
    return TTFont(FONT, content)


def _text(value: Any, code: str) -> str:
    return "" if value is None or value == "" else " ".join(formats.by_code(value, code).split())


def _paragraph(text: str, size: float, **style: Any) -> platypus.Paragraph:
    look = ParagraphStyle(
        "", fontName=FONT, fontSize=size, leading=size * 1.3, wordWrap="CJK" if not text.isascii() else None
    )
    return platypus.Paragraph(escape(text), ParagraphStyle("", parent=look, **style))


def _column_ems(font: TTFont, table: Table, rows: list[list[str]], numeric: list[bool]) -> list[float]:
    ems = []
    for column, title in enumerate(table.header):
        widest = max((font.stringWidth(text, 1) for text in {row[column] for row in rows}), default=0)
        longest_word = max((font.stringWidth(word, 1) for word in title.split()), default=0)
        limit = SENTENCE_EMS if column in table.long_columns else TEXT_EMS
        ems.append(max(widest if numeric[column] else min(widest, limit), min(longest_word, 7)) + 0.1)
    return ems


def _grid(font: TTFont, table: Table, rows: list[list[str]], numeric: list[bool]) -> tuple[Any, tuple[float, float]]:
    """The table, and the smallest landscape page on which it can be read."""
    ems = _column_ems(font, table, rows, numeric)
    for paper in (pagesizes.A4, pagesizes.A3, pagesizes.A2):
        page = pagesizes.landscape(paper)
        room = page[0] - 2 * MARGIN - 12 - 2 * PADDING * len(ems)
        size = min(room / sum(ems), SIZE)
        if size >= SMALLEST:
            break
    widths = [room * em / sum(ems) + 2 * PADDING for em in ems]

    def cell(text: str, column: int) -> Any:
        fits = numeric[column] or font.stringWidth(text, size) <= widths[column] - 2 * PADDING
        return text if fits else _paragraph(text, size)

    cells = [[_paragraph(title, size, alignment=2 * right) for title, right in zip(table.header, numeric, strict=True)]]
    cells += [[cell(text, column) for column, text in enumerate(row)] for row in rows]
    style: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), FONT, size),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("GRID", (0, 0), (-1, -1), 0.25, _RULE),
        ("BACKGROUND", (0, 0), (-1, 0), _SHADE),
        *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
        *(("ALIGN", (column, 1), (column, -1), "RIGHT") for column, right in enumerate(numeric) if right),
    ]
    if table.totals:
        style.append(("BACKGROUND", (0, len(cells) - len(table.totals)), (-1, len(cells) - 1), _SHADE))
    return platypus.LongTable(cells, widths, repeatRows=1, style=style), page


def _sign_off(titles: list[str], width: float) -> platypus.Table:
    style = [
        ("FONT", (0, 0), (-1, -1), FONT, 9),
        ("GRID", (0, 0), (-1, -1), 0.5, _RULE),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    return platypus.Table([titles], [width / len(titles)] * len(titles), [60], style=style, spaceBefore=14)


def _numbered_canvas(running_title: str, page_label: str, printed: str) -> type[Canvas]:
    class Numbered(Canvas):
        """Holds the pages back until their number is known."""

        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **{**kwargs, "initialFontName": FONT})
            self.held: list[dict[str, Any]] = []

        def showPage(self) -> None:
            self.held.append(dict(self.__dict__))
            self._startPage()

        def save(self) -> None:
            for number, state in enumerate(self.held, start=1):
                self.__dict__.update(state)
                self.setFont(FONT, 7.5)
                self.drawString(MARGIN + 6, 16, f"{running_title}    {printed}")
                self.drawRightString(
                    self._pagesize[0] - MARGIN - 6, 16, page_label % {"page": number, "pages": len(self.held)}
                )
                super().showPage()
            super().save()

    return Numbered


def _document(content: io.BytesIO, table: Table, page: tuple[float, float]) -> platypus.BaseDocTemplate:
    """Its pages keep room at the foot for the legend, since each may be read on its own."""
    width = page[0] - 2 * MARGIN
    legend = _paragraph(table.legend, 7.5)
    legend_height = legend.wrap(width - 12, page[1])[1] if table.legend else 0

    def draw_legend(canvas: Canvas, _document: platypus.BaseDocTemplate) -> None:
        if table.legend:
            legend.drawOn(canvas, MARGIN + 6, MARGIN)

    frame = platypus.Frame(MARGIN, MARGIN + legend_height, width, page[1] - 2 * MARGIN - legend_height)
    template = platypus.PageTemplate(frames=[frame], onPage=draw_legend, pagesize=page)
    return platypus.BaseDocTemplate(content, pagesize=page, pageTemplates=[template], title=table.title)


def to_pdf(table: Table) -> bytes:
    codes = [*table.formats, *[""] * (len(table.header) - len(table.formats))]
    rows = [
        [_text(value, code) for value, code in zip(row, codes, strict=True)] for row in (*table.rows, *table.totals)
    ]
    signers = [_("Prepared by"), _("Checked by"), _("Head of unit"), _("Approved by")]
    page_label, notes_title = _("Page %(page)s of %(pages)s"), _("Notes")
    printed = _("Printed %(time)s") % {"time": formats.moment(timezone.now())}
    texts = [table.title, table.legend, page_label, notes_title, printed, *signers]
    texts += [*table.header, *table.headlines, *table.notes]
    font = _load_font("".join(set("".join(texts + ["".join(row) for row in rows]))))
    content = io.BytesIO()
    with _registry_lock:
        pdfmetrics.registerFont(font)
        try:
            grid, page = _grid(font, table, rows, [bool(code) for code in codes])
            notes = [_paragraph(notes_title, 11, spaceBefore=12, keepWithNext=True)] if table.notes else []
            notes += [_paragraph(note, 8.5, spaceBefore=2) for note in table.notes if note not in table.headlines]
            story = [
                _paragraph(table.title, 14, spaceAfter=8),
                *(_paragraph(headline, 9.5, spaceAfter=5) for headline in table.headlines),
                grid,
                *notes,
                _sign_off(signers, page[0] - 2 * MARGIN - 12),
            ]
            _document(content, table, page).build(story, canvasmaker=_numbered_canvas(table.title, page_label, printed))
        finally:
            font.unregister()
    return content.getvalue()
