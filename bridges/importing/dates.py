"""Years and dates, ROC or Western, in their usual spellings."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from django.utils.translation import gettext as _

from bridgeplan.formats import ROC_OFFSET
from bridges.importing.numbers import CellError
from bridges.importing.words import folded

_ERA = r"(?:中華民國|民國|西元|公元|roc)?\s*"
_YEAR = re.compile(_ERA + r"(\d{1,4})(?:\.0+)?\s*(?:年度?)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:t|\s+)(?:上午|下午)?\s*(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(_ERA + r"(\d{2,4})\s*[-/.年]\s*(\d{1,2})\s*(?:月|[-/.月]\s*(\d{1,2})\s*[日號]?)?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})", re.ASCII)
_PACKED = re.compile(r"(\d{2,4})(\d\d)(\d\d)", re.ASCII)
_WITH_MONTH_NAME = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_EXCEL_EPOCH = date(1899, 12, 30)
# Below this a two-digit year is more likely 20xx cut short than an ROC year, and neither is safe to assume.
_FIRST_SURE_ROC_YEAR = 50


def western(year: int) -> int:
    return year + ROC_OFFSET if year < 300 else year


def date_order(texts: Iterable[str]) -> str:
    """ "dmy" or "mdy" where the column's own dates prove it, else ""."""
    pairs = [(int(found[1]), int(found[2])) for text in texts if (found := _YEAR_LAST.match(text))]
    day_first, month_first = any(first > 12 for first, _second in pairs), any(second > 12 for _first, second in pairs)
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def _parts(text: str, order: str) -> tuple[int, int | None, int | None]:
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        if not order and first != second and max(first, second) <= 12:
            raise CellError(_("%(text)s could be day/month or month/day. Choose the order of dates.") % {"text": text})
        return (year, second, first) if order == "dmy" or (not order and first > 12) else (year, first, second)
    if found := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        if int(found[1]) < _FIRST_SURE_ROC_YEAR and "民國" not in text:
            raise CellError(_("The year of %(text)s is unclear. Write it in full, as 113 or 2024.") % {"text": text})
        return western(int(found[1])), int(found[2]), int(found[3]) if found[3] else None
    if (found := _YEAR.fullmatch(text)) and int(found[1]):
        if int(found[1]) < _FIRST_SURE_ROC_YEAR and "民國" not in text:
            raise CellError(_("The year of %(text)s is unclear. Write it in full, as 113 or 2024.") % {"text": text})
        return western(int(found[1])), None, None
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # a spreadsheet's day number, 1954 to 2091
        day = _EXCEL_EPOCH + timedelta(days=int(text[:5]))
        return day.year, day.month, day.day
    for pattern in _WITH_MONTH_NAME:
        try:
            moment = datetime.strptime(" ".join(re.split(r"[-,./\s]+", text)), pattern)
        except ValueError:
            continue
        return moment.year, moment.month, moment.day
    raise ValueError


@lru_cache(maxsize=2**14)  # a large file repeats its dates; a refusal is not cached
def day_of(text: str, order: str = "") -> tuple[date, bool]:
    """The date, and whether it is exact. A bare year or month stands for its middle."""
    try:
        year, month, day = _parts(_CLOCK.sub("", folded(text)), order)
        if month is None:
            return date(year, 7, 1), False
        return date(year, month, 15 if day is None else day), day is not None
    except ValueError:
        raise CellError(_("%(text)s is not a date.") % {"text": text[:60]}) from None


def year_of(text: str) -> int:
    if found := re.fullmatch(r"([12])[,. ](\d{3})", text):
        return int(found[1] + found[2])
    if (found := _YEAR.fullmatch(folded(text))) and int(found[1]):
        return western(int(found[1]))
    if found := _YEAR_LAST.fullmatch(text):
        return int(found[3])
    try:
        return day_of(text)[0].year
    except CellError:
        raise CellError(_("%(text)s is not a year.") % {"text": text[:60]}) from None


def moment_of(text: str, order: str = "") -> str:
    """ISO date and time, to the second."""
    day, words = day_of(text, order)[0], folded(text)
    hour, minute, second = (int(part or 0) for part in found.groups()) if (found := _CLOCK.search(words)) else (0, 0, 0)
    if re.search("下午|上午|[ap]m", words):
        hour = hour % 12 + 12 * bool(re.search("下午|pm", words))
    if hour > 23 or minute > 59 or second > 60:
        raise CellError(_("%(text)s is not a date.") % {"text": text[:60]})
    return f"{day}T{hour:02}:{minute:02}:{min(second, 59):02}"
