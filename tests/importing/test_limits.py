import struct

import openpyxl
import pytest

from bridgeplan.refusals import Refusal
from bridges.importing import files, workbooks
from bridges.importing.files import read_sheets
from tests.importing.samples import as_ods, as_xls, as_xlsx, repacked, saved

ROWS = [["code", "name"], ["B1", "x"]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def unopened(monkeypatch):
    """The refusal must come from measuring the workbook, before the reader spends time and memory on it."""
    monkeypatch.setattr(workbooks, "CalamineWorkbook", None)  # opening it would then read as "damaged"


def test_a_workbook_that_unpacks_to_far_more_than_its_size(unopened):
    with pytest.raises(Refusal, match="unpacks to 40 MB"):
        read_sheets(repacked(as_xlsx(ROWS), SHEET, lambda xml: xml + b" " * 40 * 2**20))


@pytest.mark.parametrize("corner", [b"XFD1048576", b"xfd1048576", b"Z1000000"])
def test_a_stray_cell_far_from_the_table(unopened, corner):
    with pytest.raises(Refusal, match="stray cells"):
        read_sheets(repacked(as_xlsx(ROWS), SHEET, lambda xml: xml.replace(b'r="B2"', b'r="%s"' % corner)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<table:table-row", b'<table:table-row table:number-rows-repeated="900000000"'),
        (b"<text:p>x", b'<text:p>x<text:s text:c="2000000000"/>'),
    ],
)
def test_an_ods_that_repeats_itself_without_end(unopened, old, new):
    with pytest.raises(Refusal, match=r"stray cells|unpacks to"):
        read_sheets(repacked(as_ods(ROWS), "content.xml", lambda xml: xml.replace(old, new)))


def test_formatting_far_from_the_table_does_no_harm():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.0"
    assert read_sheets(saved(book))[0].rows == ROWS


@pytest.mark.parametrize("place", [44, 64, 72, "rows"])
def test_an_xls_that_claims_a_vast_size_does_not_end_the_process(place):
    content = as_xls(ROWS)
    at = content.index(b"\x00\x02\x0e\x00") + 8 if place == "rows" else place  # in the DIMENSIONS record
    try:
        assert read_sheets(content[:at] + struct.pack("<I", 2**31 - 1) + content[at + 4 :])[0].rows == ROWS
    except Refusal as refusal:
        assert "damaged" in str(refusal)  # noqa: PT017


def test_too_many_rows():
    with pytest.raises(Refusal, match="more than 2,000,000 rows"):
        read_sheets(b"a\n" * (files.MAX_ROWS + 1))


def test_too_many_columns():
    with pytest.raises(Refusal, match="more than 1,000 columns"):
        read_sheets(b"a," * 1001)
