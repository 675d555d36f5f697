"""Text files: find the encoding and the separator, or say that they cannot be told."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from django.utils.translation import gettext as _

from bridgeplan.refusals import Refusal
from bridgeplan.spreadsheets import FORMULA

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**16


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        message = _("Line %(line)s is not valid %(encoding)s text. Save the file as UTF-8, or choose its encoding.")
        raise Refusal(message % {"line": content.count(b"\n", 0, error.start) + 1, "encoding": encoding}) from None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _legacy_encoding(content: bytes) -> str:
    """Accented Latin letters can pass for CP950, but as rare characters that stand alone inside words."""
    if _decodes(content, "cp950"):
        pairs = [found[0] for found in islice(re.finditer(rb"[\x81-\xfe].", content), _SAMPLE)]
        common = sum(0xA1 <= pair[0] <= 0xC6 for pair in pairs) / max(len(pairs), 1)
        runs_together = re.search(rb"[\x81-\xfe].[\x81-\xfe].", content)
        if common >= 0.6 and runs_together:
            return "cp950"
        if common > 0.2 or runs_together:
            raise Refusal(_("The file could be CP950 or Windows-1252. Save it as UTF-8, or choose its encoding."))
    runs = [len(found[0]) for found in islice(re.finditer(rb"[\x80-\xff]+", content), _SAMPLE)]
    # A few accents side by side are Latin too, unless they spell common CP950 characters or UTF-8.
    looks_damaged = re.search(rb"([\xa4-\xc6].){2}|[\xc2\xc3][\x80-\xbf]", content)
    if sum(run == 1 for run in runs) >= (0.9 if looks_damaged else 0.6) * len(runs) and max(runs, default=0) <= 3:
        return "cp1252"
    damaged_utf8 = content.decode("utf-8", "replace").count("\ufffd") < content.decode("cp950", "replace").count(
        "\ufffd"
    )
    return "utf-8" if damaged_utf8 else "cp950"  # decoding then names the line at fault


def decode(content: bytes, encoding: str = "") -> tuple[str, str]:
    """The text and its encoding. A byte-order mark outranks the user's choice."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if not encoding:
        even, odd = content[:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
        if even + odd > len(content[:_SAMPLE]) / 20:
            encoding = "utf-16-le" if odd > even else "utf-16-be"
        else:
            encoding = "utf-8" if _decodes(content, "utf-8") else _legacy_encoding(content)
    text = _decode_as(content, encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise Refusal(_("This is not a table. Use CSV, TSV, XLSX, XLS, ODS or GeoJSON."))
    return text, encoding.removesuffix("-sig")


def separator_of(text: str) -> str:
    if declared := re.match(r'"?sep=([^\r\n"])"?[\r\n]', text):
        return declared[1]

    def evenness(separator: str) -> tuple[int, int]:
        try:
            rows = islice(csv.reader(io.StringIO(text[:_SAMPLE], newline=""), delimiter=separator), 200)
            widths = Counter(len(row) for row in rows if len(row) > 1)
        except csv.Error:
            return 0, 0
        return max(((rows, width) for width, rows in widths.items()), default=(0, 0))

    return max(",\t;|", key=evenness)


def rows_of(text: str, separator: str) -> Iterator[list[str]]:
    sample = text[:_SAMPLE]
    # The US national inventory quotes its text with apostrophes.
    quoted = len(re.findall(f"{re.escape(separator)}'[^'=+\\-@\\n]*'(?={re.escape(separator)})", sample))
    quote = "'" if quoted >= max(sample.count("\n") / 2, 1) and quoted > sample.count('"') else '"'
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=separator, quotechar=quote, strict=quote == '"', skipinitialspace=True)
    may_be_escaped = "'" in text
    line = 0
    try:
        for row in reader:
            line = reader.line_num
            yield [c[1:] if c[:1] == "'" and FORMULA.match(c, 1) else c for c in row] if may_be_escaped else row
    except csv.Error:
        message = _("Line %(line)s has a quotation mark that is not closed or not doubled, or a cell that is too long.")
        raise Refusal(message % {"line": line + 1}) from None
