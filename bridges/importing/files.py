"""Any accepted file as sheets of rows. The content decides the format, not the name."""

import json
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from bridgeplan.refusals import Refusal
from bridges.importing import text_files, workbooks

MAX_ROWS = 2_000_000
MAX_COLUMNS = 1000


@dataclass
class Sheet:
    name: str
    rows: list[list[Any]]
    encoding: str = ""
    separator: str = ""


def _position(geometry: Any) -> list[Any]:
    """A point, or the first vertex of any other shape."""
    position = geometry.get("coordinates") if isinstance(geometry, dict) else None
    while isinstance(position, list) and position and isinstance(position[0], list):
        position = position[0]
    return position[:2] if isinstance(position, list) and len(position) >= 2 else ["", ""]


def _geojson(text: str) -> list[list[Any]]:
    try:
        document = json.loads(text, parse_constant=lambda name: None)
    except (ValueError, RecursionError) as error:
        raise Refusal(_("The file is not valid JSON: %(cause)s.") % {"cause": error}) from None
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise Refusal(_("The JSON file is not a GeoJSON FeatureCollection."))
    records = []
    for feature in features:
        record = dict(feature["properties"]) if isinstance(feature.get("properties"), dict) else {}
        longitude, latitude = _position(feature.get("geometry"))
        records.append({**record, "longitude": longitude, "latitude": latitude} if longitude != "" else record)
    header = list(islice(dict.fromkeys(name for record in records for name in record), MAX_COLUMNS + 1))
    if len(header) * len(records) > workbooks.MAX_CELLS:
        raise workbooks.too_many_cells()

    def cell(value: Any) -> Any:
        if isinstance(value, dict | list):
            value = json.dumps(value, ensure_ascii=False)
        # JSON escapes can spell characters that no text column holds.
        return value.encode(errors="replace").decode().replace("\x00", "") if isinstance(value, str) else value

    return [[cell(name) for name in header], *([cell(record.get(name)) for name in header] for record in records)]


def read_sheets(content: bytes, encoding: str = "") -> list[Sheet]:
    if not content.strip():
        raise Refusal(_("The file is empty."))
    too_long = Refusal(_("The file has more than %(limit)s rows. Split it.") % {"limit": f"{MAX_ROWS:,}"})
    if workbooks.is_workbook(content):
        sheets = [Sheet(name, rows) for name, rows in workbooks.read_workbook(content)]
    else:
        text, encoding = text_files.decode(content, encoding)
        if text[:200].lstrip().startswith("{"):
            sheets = [Sheet("", _geojson(text), encoding)]
        elif text[:200].lstrip().startswith(("<", "%PDF")):
            raise Refusal(_("This is not a table. Use CSV, TSV, XLSX, XLS, ODS or GeoJSON."))
        elif max(text.count("\n"), text.count("\r")) > MAX_ROWS:
            raise too_long
        else:
            separator = text_files.separator_of(text)
            if text.count(separator) > workbooks.MAX_CELLS:
                raise workbooks.too_many_cells()
            sheets = [Sheet("", list(text_files.rows_of(text, separator)), encoding, separator)]
    if sum(len(sheet.rows) for sheet in sheets) > MAX_ROWS:
        raise too_long
    if any(len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]) for sheet in sheets for row in sheet.rows):
        raise Refusal(_("The file has more than %(limit)s columns.") % {"limit": f"{MAX_COLUMNS:,}"})
    return sheets
