"""Tables written as CSV or XLSX, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from bridgeplan.refusals import Refusal

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
}
# A spreadsheet would run such text. Apostrophes count too, so that taking one off restores any text exactly.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
_EXCEL_ROWS = 1_048_576


@dataclass
class Table:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    formats: Sequence[str] = ()  # Excel's number format for each column; "" for none
    totals: Sequence[Sequence[Any]] = ()
    frozen_columns: int = 1
    notes: list[str] = field(default_factory=list)  # shown on a sheet of their own
    legend: str = ""  # on every page of a PDF, and in a spreadsheet between the rows and the totals
    long_columns: Sequence[int] = ()
    headlines: Sequence[str] = ()  # the notes that a PDF puts under its title, and not at its end

    @property
    def legend_rows(self) -> list[list[str | None]]:
        """Like the totals, it leaves the first cell empty, so that it is not taken for a record."""
        return [[None, self.legend, *[None] * (len(self.header) - 2)]] if self.legend else []


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value


def to_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for rows in ([table.header], table.rows, table.legend_rows, table.totals):
        writer.writerows([_csv_cell(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8


def _write_sheet(book: Any, table: Table) -> None:
    sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", table.title)[:31])
    formats = [*table.formats, *[""] * (len(table.header) - len(table.formats))]
    plain, bold = (
        [book.add_format({"num_format": code, "bold": heavy}) for code in formats] for heavy in (False, True)
    )
    heading = book.add_format({"bold": True, "bg_color": "#E8EEF2", "bottom": 1, "text_wrap": True, "valign": "top"})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    sheet.freeze_panes(1, table.frozen_columns)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_column(0, max(len(table.header) - 1, 0), 16)
    for column in table.long_columns:
        sheet.set_column(column, column, 70)
    number = 0
    blocks = (
        ([table.header], [heading] * len(formats)),
        (table.rows, plain),
        (table.legend_rows, plain),
        (table.totals, bold),
    )
    for rows, styles in blocks:
        for row in rows:
            if number >= _EXCEL_ROWS:
                raise Refusal(_("There are more rows than an XLSX sheet can hold. Export them as CSV."))
            for column, value in enumerate(row):
                if isinstance(value, date):
                    sheet.write_datetime(number, column, value, day)
                elif isinstance(value, bool):
                    sheet.write_string(number, column, _csv_cell(value), styles[column])
                elif isinstance(value, int | float):
                    sheet.write_number(number, column, value, styles[column])
                elif value:
                    sheet.write_string(number, column, str(value), styles[column])
            number += 1


def to_xlsx(table: Table) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        _write_sheet(book, table)
        if table.notes:
            sheet = book.add_worksheet(_("Notes"))
            sheet.set_column(0, 0, 120)
            for number, note in enumerate(table.notes):
                sheet.write_string(number, 0, note)
    return content.getvalue()


def render(table: Table, ending: str) -> bytes:
    if ending == "pdf":
        from bridgeplan.pdf import to_pdf  # the font tools are slow to load

        return to_pdf(table)
    return to_csv(table) if ending == "csv" else to_xlsx(table)


def download(content: bytes, name: str, ending: str) -> HttpResponse:
    response = HttpResponse(content, content_type=CONTENT_TYPES[ending])
    safe_name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", name)
    response["Content-Disposition"] = content_disposition_header(True, f"{safe_name}.{ending}") or ""
    return response
