"""Read a study's files from the command line, through the importer and into no database."""

from pathlib import Path

from django.utils.translation import gettext as _

from bridgeplan.commands import read_file
from bridgeplan.refusals import Refusal
from bridges.importing.findings import Findings
from bridges.importing.review import read_table
from bridges.importing.schema import Kind
from studies.registry import Json


def table_from(name: str, kind: Kind) -> tuple[list[Json], Findings]:
    """The rows as `District.table` would give them, and what was rejected or warned of."""
    content = read_file(name)
    try:
        return read_table(kind, Path(name).name, content)
    except Refusal as refusal:
        raise Refusal(f"{name}: {refusal}") from None


def refuse_rejected(name: str, findings: Findings) -> None:
    """For a study that would mislead if it went on without a row."""
    if findings.rejected:
        where = _("Row %(row)s, %(column)s: %(message)s") % findings.rejected[0].as_dict()
        raise Refusal(f"{name}: {where}")
