"""What a file of ratings says of the inspections themselves: their type, and how many of their rows were rejected."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Count

from bridges.models import Bridge, Inspection

InspectionKey = tuple[int, date]  # the bridge's id, and the day


@dataclass
class Mark:
    """Values for an inspection, which the import may have yet to create."""

    bridge: Bridge
    values: dict[str, Any]


@dataclass
class _Rows:
    bridge: Bridge
    accepted: int = 0
    created: int = 0
    rejected: int = 0
    inspection_type: str = ""

    def still_missing(self, marked: int, stored: int) -> int:
        """`marked` rows were missing before this file, beside `stored` ratings."""
        rejected = self.rejected
        if self.accepted and not self.created:  # the same file again: its rejected rows may have come in since
            rejected = min(rejected, self.accepted + rejected - stored)
        return max(rejected, marked - self.created, 0)


@dataclass
class InspectionTally:
    rows: dict[InspectionKey, _Rows] = field(default_factory=dict)
    undated: Counter[int] = field(default_factory=Counter)  # rejected rows without a date, by bridge

    def _of(self, bridge: Bridge, day: date) -> _Rows:
        if (bridge.pk, day) not in self.rows:
            self.rows[bridge.pk, day] = _Rows(bridge)
        return self.rows[bridge.pk, day]

    def accept(self, bridge: Bridge, values: dict[str, Any], is_new: bool) -> None:
        rows = self._of(bridge, values["date"])
        rows.accepted += 1
        rows.created += is_new
        rows.inspection_type = rows.inspection_type or values.get("inspection_type", "")

    def reject(self, bridge: Bridge, day: date | None) -> None:
        if day is None:
            self.undated[bridge.pk] += 1
        else:
            self._of(bridge, day).rejected += 1

    def marks(self) -> dict[InspectionKey, Mark]:
        """Only the values that would change. A row without a date may belong to any of its bridge's inspections."""
        districts = {rows.bridge.district_id for rows in self.rows.values()}
        inspections = Inspection.objects.filter(bridge__district__in=districts).annotate(stored=Count("ratings"))
        columns = inspections.values_list("bridge_id", "date", "rejected_ratings", "stored", "inspection_type")
        known = {row[:2]: row[2:] for row in columns}
        changed: dict[InspectionKey, dict[str, Any]] = defaultdict(dict)
        for key, rows in self.rows.items():
            if key not in known and not rows.accepted:
                continue
            marked, stored, inspection_type = known.get(key, (None, 0, ""))
            rows.rejected += self.undated[rows.bridge.pk]
            if (missing := rows.still_missing(marked or 0, stored)) != (marked or 0):
                changed[key]["rejected_ratings"] = missing or None
            if rows.inspection_type not in ("", inspection_type):
                changed[key]["inspection_type"] = rows.inspection_type
        return {key: Mark(self.rows[key].bridge, values) for key, values in changed.items()}
