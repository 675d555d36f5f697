import json
from datetime import date

import openpyxl
import pytest

from bridgeplan.refusals import Refusal
from tests.importing.samples import as_csv, as_ods, as_xls, as_xlsx, read, review, saved, warned

pytestmark = pytest.mark.django_db

# 許 and 功 end in a backslash byte in CP950.
ROWS = [["橋梁編號", "橋梁名稱", "橋梁總長"], ["007", "許功橋", 120.5], ["B2", '甲, "乙"; 丙', 45]]
BRIDGES = [{"code": "007", "name": "許功橋", "length_m": 120.5}, {"code": "B2", "name": '甲, "乙"; 丙', "length_m": 45}]


@pytest.mark.parametrize("separator", ",\t;|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp950"])
def test_text_files(encoding, separator):
    assert read("bridges", as_csv(ROWS, encoding, separator)) == BRIDGES


@pytest.mark.parametrize("ending", [b"\n", b"\r"])
def test_line_endings(ending):
    assert read("bridges", as_csv(ROWS).replace(b"\r\n", ending)) == BRIDGES


def test_windows_1252_is_read_and_named():
    result = review("bridges", "code,name\nB1,Rivière à l’Île\n".encode("cp1252"))
    assert result.changes.created[0].row.values["name"] == "Rivière à l’Île"
    assert warned(result, "CP1252")


def test_bytes_that_fit_two_code_pages_need_a_choice():
    content = "code,name\nB1,中\n".encode("cp950")
    with pytest.raises(Refusal, match="CP950 or Windows-1252"):
        review("bridges", content)
    assert read("bridges", content, encoding="cp950")[0]["name"] == "中"


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_workbooks(north, write):
    assert read("bridges", write(ROWS), district="South") == BRIDGES
    rows = [["bridge", "date", "ci"], ["001", date(2024, 5, 20), 91.5]]
    assert read("inspections", write(rows)) == [{"date": date(2024, 5, 20), "ci": 91.5}]


def test_a_workbook_keeps_shown_zeros_and_merged_cells():
    book = openpyxl.Workbook()
    for row in (["section", "code"], ["East", 7], [None, 8]):
        book.active.append(row)
    book.active["B2"].number_format = "0000"
    book.active.merge_cells("A2:A3")
    assert read("bridges", saved(book)) == [{"section": "East", "code": "0007"}, {"section": "East", "code": "8"}]


def test_geojson_takes_the_position_from_the_geometry():
    point = {"type": "Point", "coordinates": [120.25, 23.5]}
    feature = {"properties": {"code": "007", "x": 23.5, "y": 120.25}, "geometry": point}
    content = json.dumps({"type": "FeatureCollection", "features": [feature]})
    assert read("bridges", content) == [{"code": "007", "latitude": 23.5, "longitude": 120.25}]


def test_text_quoted_with_apostrophes():
    assert read("bridges", "code,name,length\nB1,'MAIN ST, NORTH',12\n")[0]["name"] == "MAIN ST, NORTH"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "empty"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"<html><table></table></html>", "not a table"),
        (b'{"features": ', "not valid JSON"),
        (b'{"a": 1}', "FeatureCollection"),
        (b'code,name\nB1,"open\nB2,x\n', "Line 2 has a quotation mark"),
        ("code,name\nB1,中正大橋\nB2,".encode() + b"\xff", "Line 3 is not valid"),
        (as_xlsx(ROWS)[:900], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        review("bridges", content)
