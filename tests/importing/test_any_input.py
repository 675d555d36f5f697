"""Whatever comes in, the answer is a refusal or a result, and a result can be stored and undone."""

import json

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from bridgeplan.refusals import REFUSALS, explain
from bridges.importing import storing, workflow
from bridges.importing.schema import all_kinds
from bridges.models import Bridge
from tests.importing.samples import as_csv, as_ods, as_xls, as_xlsx, read, repacked, review, tally

pytestmark = pytest.mark.django_db

TABLES = [name for name, kind in all_kinds().items() if kind.is_table]
ROWS = [["code", "name", "length"], ["007", "中正橋", 12.5], ["B2", "x", 4]]
AWKWARD = (
    "0 -1 1e999 1e-999 nan ² ① ٣ 9999 0000 99999999999999999999 1,,2 . , 小於 5到 5到3 <0 億 ,萬1000 同上 合計 千元"
)
CELLS = st.one_of(
    st.sampled_from([*AWKWARD.split(), "", '=""', "24°99′", "9999-12-31", "0001-01-01", "㍿" * 60, "ß" * 99]),
    st.text(st.characters(codec="utf-8", exclude_characters="\x00"), max_size=8),
    st.text("0123456789.,-/年月日萬e: ", max_size=10),
    st.floats().map(str),
)
ANY_TEXT = st.text(max_size=5) | st.sampled_from(["\x00", "\ud800"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | ANY_TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(ANY_TEXT, inner, max_size=3),
    max_leaves=5,
)


def check(kind, content, **options):
    try:
        result = review(kind, content, **options)
    except REFUSALS as refusal:
        assert explain(refusal)  # noqa: PT017
        return
    json.dumps(result.report(), allow_nan=False)
    if result.problem:
        return
    with transaction.atomic():
        before = [bridge.values() for bridge in Bridge.objects.all()]
        upload = workflow.import_at_once(result, "sample", len(content))
        assert tally(review(kind, content, **options))[:2] == (0, 0)
        storing.undo(upload, None)
        assert [bridge.values() for bridge in Bridge.objects.all()] == before
        transaction.set_rollback(True)


def damaged(content, data):
    content = bytearray(content)
    for place, byte in data.draw(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=4)):
        content[place * len(content) // 1000] = byte
    return bytes(content)


@given(
    st.sampled_from(list(all_kinds())),
    st.sampled_from([b"", b"code,name\nB1,", b"\xff\xfe", b"{", b"PK\x03\x04", b"NPTS= 3, DT= .01\n"]),
    st.binary(max_size=60),
)
def test_random_bytes(kind, start, rest):
    check(kind, start + rest)


@pytest.mark.parametrize(
    ("write", "part"),
    [(as_xls, ""), (as_xlsx, ""), (as_xlsx, "xl/worksheets/sheet1.xml"), (as_ods, "content.xml"), (as_csv, "")],
)
@settings(max_examples=15)
@given(data=st.data())
def test_damaged_files(write, part, data):
    content = write(ROWS)
    check("bridges", repacked(content, part, lambda xml: damaged(xml, data)) if part else damaged(content, data))


@pytest.mark.parametrize("kind", TABLES)
@settings(max_examples=12)
@given(data=st.data())
def test_random_cells(north, kind, data):
    fields = list(all_kinds()[kind].fields.values())
    sound = [str(field.example).replace("B-001", "B2") for field in fields]
    changes = data.draw(st.lists(st.tuples(st.integers(0, len(fields) - 1), CELLS), min_size=4, max_size=12))
    rows = [[*sound[:place], cell, *sound[place + 1 :]] for place, cell in changes]
    check(kind, as_csv([[field.name for field in fields], *rows]))


@given(st.lists(st.dictionaries(st.sampled_from(["name", "length", "x", "跨水橋"]) | ANY_TEXT, JSON), max_size=3), JSON)
def test_random_geojson(records, position):
    features = [{"properties": {"code": "B1", **each}, "geometry": {"coordinates": position}} for each in records]
    check("bridges", json.dumps({"features": features}))


NAMES = st.sampled_from(["", "code", "name", "length_m", "latitude", "detour_km", "district", "over_water", "nothing"])


@given(
    st.fixed_dictionaries(
        {},
        optional={
            "sheet": ANY_TEXT,
            "header_row": st.integers(-1, 4) | JSON,
            "encoding": st.sampled_from(["utf-8", "utf-16", "cp950", "cp1252", "rot13"]),
            "decimal": st.sampled_from(".,"),
            "columns": st.dictionaries(st.sampled_from(ROWS[0]) | ANY_TEXT, NAMES, max_size=2),
            "units": st.dictionaries(NAMES, st.sampled_from(["km", "dms", "萬", ""]), max_size=1),
            "constants": st.dictionaries(NAMES, CELLS, max_size=2),
        },
    )
)
def test_random_mappings(mapping):
    check("bridges", as_csv(ROWS), **mapping)


@given(st.integers(2, 10**12), st.sampled_from(["{:d}", "{:,}", "{:,.2f}", "NT${:,}", "{:,}元"]), st.booleans())
def test_an_amount_is_read_exactly_in_any_spelling(amount, spelling, full_width):
    text = spelling.format(amount)
    if full_width:
        text = text.translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})
    assert read("budgets", as_csv([["year", "amount"], [116, text]]))[0]["amount"] == amount
