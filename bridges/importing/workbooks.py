"""XLSX, XLS and ODS. A workbook is measured before it is opened, since a small file can describe a vast sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

import openpyxl
from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string
from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

from bridgeplan.refusals import Refusal

MAX_UNPACKED_BYTES = 2 * 2**30
MAX_UNPACK_RATIO = 100  # real workbooks unpack to 5 to 30 times their size
SMALL_UNPACKED_BYTES = 2**25
MAX_CELLS = 50_000_000
Rows = list[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def too_many_cells() -> Refusal:
    message = _("A sheet spans more than %(limit)s cells. Delete stray cells far from the table, or split the file.")
    return Refusal(message % {"limit": f"{MAX_CELLS:,}"})


def _measure_xlsx(part: Any) -> None:
    letters: set[bytes] = set()
    rows, tail = 0, b""
    while chunk := part.read(2**22):
        if found := re.findall(rb" r=[\"']([A-Z]{1,3})(\d{1,10})", tail + chunk):
            columns, numbers = zip(*found, strict=True)
            letters.update(columns)
            rows = max(rows, *map(int, set(numbers)))
        tail = chunk[-24:]
    if rows * max((column_index_from_string(name.decode()) for name in letters), default=0) > MAX_CELLS:
        raise too_many_cells()


def _measure_ods(part: Any) -> None:
    row = column = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, widest
        if tag == "table:table":
            row = widest = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                widest = max(widest, column)
                if row * widest > MAX_CELLS:
                    raise too_many_cells()

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(part)


def _measure(archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > min(max(packed * MAX_UNPACK_RATIO, SMALL_UNPACKED_BYTES), MAX_UNPACKED_BYTES):
        message = _("The workbook unpacks to %(size)s MB, far more than a table of its size should. Save it as CSV.")
        raise Refusal(message % {"size": f"{unpacked // 2**20:,}"})
    for name in archive.namelist():
        if name == "content.xml" or name.startswith("xl/worksheets/"):
            with archive.open(name) as part:
                (_measure_ods if name == "content.xml" else _measure_xlsx)(part)


def _padded_numbers(content: bytes, archive: zipfile.ZipFile) -> dict[str, dict[tuple[int, int], str]]:
    """Codes stored as numbers but shown with leading zeros. The fast reader sees no formats, so this one looks."""
    if "xl/styles.xml" not in archive.namelist() or not re.search(rb'formatCode="00+"', archive.read("xl/styles.xml")):
        return {}
    return {
        sheet.title: {
            (cell.row - 1, cell.column - 1): str(cell.value).zfill(len(cell.number_format))
            for row in sheet.iter_rows()
            for cell in row
            if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or "")
        }
        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    }


def _sheets(content: bytes) -> Iterator[tuple[str, Rows]]:
    padded = {}
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _measure(archive, len(content))
            padded = _padded_numbers(content, archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows: Rows = sheet.to_python(skip_empty_area=False)
            for (row, column), text in padded.get(about.name, {}).items():
                rows[row][column] = text
            # A cell merged down a column, such as a section's name, holds for each of its rows.
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                if left == right and top < len(rows) and left < len(rows[top]):
                    for below in rows[top + 1 : bottom + 1]:
                        below[left] = rows[top][left]
            yield about.name, rows


def read_workbook(content: bytes) -> list[tuple[str, Rows]]:
    damaged = Refusal(_("The workbook is damaged, or is not a spreadsheet. Open it and save it again."))
    try:
        return list(_sheets(content))
    except PasswordError:
        raise Refusal(_("The workbook is protected by a password. Save a copy without one.")) from None
    except (Refusal, MemoryError):
        raise
    except Exception:
        # Three parsers read these bytes, and each has its own ways to fail on a broken file.
        raise damaged from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise damaged from None
        raise
