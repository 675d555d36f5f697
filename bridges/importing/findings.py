"""What went wrong or was assumed while reading a file."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _


class Source(NamedTuple):
    """A row of the file."""

    sheet: str
    number: int  # as its spreadsheet counts
    cells: list[Any]


class Rejection(NamedTuple):
    source: Source
    column: str
    message: str

    def as_dict(self) -> dict[str, Any]:
        sheet = {"sheet": self.source.sheet} if self.source.sheet else {}
        return {"row": self.source.number, "column": self.column, "message": self.message, **sheet}


@dataclass
class Findings:
    rejected: list[Rejection] = field(default_factory=list)
    _notes: dict[str, list[int]] = field(default_factory=dict)

    def reject(self, source: Source, column: str, message: str) -> None:
        self.rejected.append(Rejection(source, column, message))

    def warn(self, message: str, source: Source | None = None) -> None:
        """The same warning for many rows is given once."""
        rows = self._notes.setdefault(message, [])
        if source and rows[-1:] != [source.number]:
            rows.append(source.number)

    @property
    def warnings(self) -> list[str]:
        def worded(message: str, rows: list[int]) -> str:
            listed = ", ".join(map(str, rows[:5])) + ("…" if len(rows) > 5 else "")
            details = {"message": message, "count": f"{len(rows):,}", "rows": listed}
            return _("%(message)s (%(count)s in all; row %(rows)s)") % details if rows else message

        return [worded(message, rows) for message, rows in self._notes.items()]
