"""Compare a file's rows with the records: what would be created, what changed, and what stays."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from bridgeplan.models import User
from bridges.importing.ages import settle_age
from bridges.importing.findings import Findings
from bridges.importing.inspection_marks import InspectionKey, InspectionTally, Mark
from bridges.importing.rows import Row
from bridges.importing.schema import Kind
from bridges.importing.words import bare, folded
from bridges.models import Bridge, District, Inspection, Rating, Record, TableRow

Key = tuple[Any, ...]
SOUND_SHARE = 0.05  # a list with fewer sound or absent elements than this is a list of defects
_RATED_VALUES = ("d", "e", "r", "u", "method", "quantity", "unit")


class RowError(Exception):
    def __init__(self, field_name: str, message: str) -> None:
        self.field_name, self.message = field_name, message


@dataclass(slots=True)
class Entry:
    district: District  # unsaved if the import would create it
    bridge: Bridge | None
    row: Row
    stored: Record | None = None
    changed: dict[str, Any] = field(default_factory=dict)


@dataclass
class Changes:
    created: list[Entry] = field(default_factory=list)
    updated: list[Entry] = field(default_factory=list)
    unchanged: int = 0
    districts: list[District] = field(default_factory=list)
    marks: dict[InspectionKey, Mark] = field(default_factory=dict)


def table_key(kind: Kind, values: dict[str, Any]) -> str:
    return "|".join(str(values.get(name, "")) for name in kind.key)


def stored_records(kind: Kind, districts: Iterable[District]) -> Any:
    path = getattr(kind.model, "district_path", "district")
    records: Any = kind.model._default_manager.filter(**{f"{path}__in": list(districts)})
    related = {Bridge: ("section",), Rating: ("inspection",)}.get(kind.model)
    records = records.select_related(*related) if related else records
    return records.filter(kind=kind.name) if kind.model is TableRow else records


def _stored_key(kind: Kind, record: Any) -> Key:
    if kind.model is TableRow:
        return record.district_id, record.key
    if kind.model is Rating:
        return record.inspection.bridge_id, record.inspection.date, *(getattr(record, name) for name in kind.key[2:])
    if kind.key[0] == "bridge":
        return record.bridge_id, *(getattr(record, name) for name in kind.key[1:])
    return record.district_id, *(getattr(record, name) for name in kind.key)


def _same(stored: Any, read: Any) -> bool:
    """A workbook holds fewer digits than the database."""
    both_floats = isinstance(stored, float) and isinstance(read, float)
    return math.isclose(stored, read, rel_tol=1e-14) if both_floats else bool(stored == read)


class Comparison:
    def __init__(
        self,
        kind: Kind,
        district_name: str,
        user: User | None,
        findings: Findings,
        is_mended: bool = False,
        is_detached: bool = False,
    ) -> None:
        """`is_mended` marks a file of rejected rows that has come back. A detached file meets no stored record."""
        self.kind, self.district_name, self.user, self.findings = kind, district_name, user, findings
        self.is_detached = is_detached
        visible = District.objects.visible_to(user) if user else District.objects.all()
        self.districts = {folded(district.name): district for district in ([] if is_detached else visible)}
        self.entries: dict[Key, Entry] = {}
        self.sequences: Counter[Key] = Counter()
        self.inspections = InspectionTally()
        self.used_headers: Collection[str] = ()
        self.blank = kind.model()
        self.by_code: dict[str, list[Bridge]] = defaultdict(list)
        self.by_name: dict[str, list[Bridge]] = defaultdict(list)
        if kind.key[0] == "bridge":
            by_id = {district.pk: district for district in self.districts.values()}
            for bridge in Bridge.objects.filter(district__in=by_id).only("code", "name", "district_id"):
                bridge.district = by_id[bridge.district_id]
                self.by_code[bridge.code].append(bridge)
                self.by_name[folded(bridge.name)].append(bridge)
        self.earlier: dict[Key, list[Rating]] = defaultdict(list)
        if is_mended and kind.model is Rating:
            for rating in stored_records(kind, self.districts.values()):
                place = _stored_key(kind, rating)[:-1]
                self.earlier[place].append(rating)
                self.sequences[place] = max(self.sequences[place], rating.sequence)

    def _district(self, name: str, is_sample: bool) -> District:
        if not name:
            raise RowError("district", _("The row names no district. Add the column, or choose a district."))
        if folded(name) not in self.districts:
            if self.user and not self.user.all_districts:
                raise RowError("district", _("%(name)s is not one of your districts.") % {"name": name})
            self.districts[folded(name)] = District(name=name, is_sample=is_sample)
        return self.districts[folded(name)]

    def _bridge(self, code: str, district_name: str) -> Bridge:
        district = self.districts.get(folded(district_name)) if district_name else None
        if district_name and district is None:
            raise RowError("district", _("There is no district named %(name)s.") % {"name": district_name})

        def among(bridges: list[Bridge]) -> list[Bridge]:
            return [bridge for bridge in bridges if district is None or bridge.district_id == district.pk]

        found = among(self.by_code.get(code, [])) or among(self.by_name.get(folded(code), []))
        if not found:
            raise RowError("bridge", _("There is no bridge %(code)s. Import the bridges first.") % {"code": code})
        if len(found) > 1:
            raise RowError("bridge", _("Several bridges match %(code)s. Give its code and district.") % {"code": code})
        return found[0]

    def _sequence(self, place: Key, row: Row) -> int:
        """A mended row joins the defects already stored at its place, and must not take the number of one."""
        for rating in self.earlier.get(place, ()):
            # An earlier version kept as text some columns that are now fields.
            kept = {
                name: text for name, text in rating.extra.items() if name not in self.used_headers or name in row.extra
            }
            same = (getattr(rating, name) == row.values.get(name, getattr(self.blank, name)) for name in _RATED_VALUES)
            if kept == row.extra and all(same):
                self.earlier[place].remove(rating)
                return rating.sequence
        self.sequences[place] += 1
        return self.sequences[place]

    def _complete_rating(self, bridge: Bridge, row: Row) -> None:
        values = row.values
        if "item" not in values:
            element = values.get("element", "")
            if (item := self.kind.fields["item"].spellings.get(bare(element))) is None:
                message = _("%(name)s is not a known element. Give its item number, 1 to 20, in a column named item.")
                raise RowError("element", message % {"name": repr(element)})
            values["item"] = item
        place = (bridge.pk, values["date"], values["item"], values.get("element", ""), values.get("place", ""))
        values.setdefault("sequence", self._sequence(place, row))
        if problem := Inspection().check_values({"date": values["date"], "scope": "any"}):
            raise RowError(*problem)

    def _entry(self, row: Row) -> tuple[Key, Entry]:
        values, kind = row.values, self.kind
        named, is_sample = values.pop("district", ""), values.pop("synthetic", False)
        if named and self.district_name and not self.is_detached and folded(named) != folded(self.district_name):
            message = _("Rows of %(named)s went to the district that was chosen, %(chosen)s.")
            self.findings.warn(message % {"named": named, "chosen": self.district_name}, row.source)
        name = self.district_name or named
        if kind.key[0] == "bridge":
            bridge = self._bridge(values.pop("bridge"), name)
            if kind.model is Rating:
                self._complete_rating(bridge, row)
            rest = (values[each] if each in values else getattr(self.blank, each) for each in kind.key[1:])
            key, entry = (bridge.pk, *rest), Entry(bridge.district, bridge, row)
        else:
            district = self._district(name, is_sample)
            rest = (
                each for each in ([table_key(kind, values)] if kind.model is TableRow else map(values.get, kind.key))
            )
            key, entry = (district.pk or district.name, *rest), Entry(district, None, row)
        if is_sample and not entry.district.is_sample:
            raise RowError("synthetic", _("A synthetic row cannot go into a district of real records."))
        if entry.district.is_sample and not is_sample:
            self.findings.warn(
                _("%(name)s is a synthetic sample, and these rows join it.") % {"name": entry.district.name}
            )
        return key, entry

    def _merge(self, first: Row, again: Row) -> None:
        for name, value in again.values.items():
            if first.values.get(name, value) != value:
                message = _("Row %(row)s is the same record, with another value here.")
                raise RowError(name, message % {"row": first.source.number})
        first.values.update(again.values)
        if differing := [name for name in first.extra if first.extra[name] != again.extra.get(name)]:
            self.findings.warn(
                _("Where repeated rows differ in unused columns, those cells were not kept."), again.source
            )
            first.extra = {name: text for name, text in first.extra.items() if name not in differing}
        self.findings.warn(_("A repeated record was counted once."), again.source)

    def add(self, row: Row, header_of: dict[str, str]) -> None:
        self.used_headers = header_of.values()
        naming: dict[str, Any] = {
            name: row.values[name] for name in ("district", "bridge", "date") if name in row.values
        }
        try:
            key, entry = self._entry(row)
            if (first := self.entries.setdefault(key, entry)) is not entry:
                self._merge(first.row, row)
        except RowError as error:
            self.findings.reject(row.source, header_of.get(error.field_name, error.field_name), error.message)
            if self.kind.model is Rating:
                self.note_rejected_rating({**naming, "date": None} if error.field_name == "date" else naming)

    def note_rejected_rating(self, values: dict[str, Any]) -> None:
        with suppress(RowError):  # a row that names no known bridge belongs to no inspection
            bridge = self._bridge(values.get("bridge") or "?", self.district_name or values.get("district", ""))
            self.inspections.reject(bridge, values.get("date"))

    def _mark_inspections(self, changes: Changes) -> None:
        for entry in self.entries.values():
            assert entry.bridge
            self.inspections.accept(entry.bridge, entry.row.values, is_new=entry.stored is None)
        changes.marks = self.inspections.marks()
        for mark in changes.marks.values():
            if mark.bridge.district not in changes.districts:
                changes.districts.append(mark.bridge.district)
        if any(mark.values.get("rejected_ratings") for mark in changes.marks.values()):
            self.findings.warn(_("An inspection with rejected rows counts as partial until those rows are imported."))

    def _settle_scope(self) -> None:
        rows = [entry.row.values for entry in self.entries.values() if "scope" not in entry.row.values]
        only_defects = sum(values.get("d") in (0, 1) for values in rows) < SOUND_SHARE * len(rows)
        if only_defects:
            self.findings.warn(_("The file lists defects only, so the elements that it leaves out count as sound."))
        for values in rows:
            values["scope"] = Inspection.Scope.DEFECTS if only_defects else Inspection.Scope.COMPLETE

    def _note_lost_zeros(self, bridge: Bridge) -> None:
        if entry := self.entries.get((bridge.district_id, bridge.code.lstrip("0"))):
            message = _("A code differs from a stored one only in leading zeros, and was taken as another bridge.")
            self.findings.warn(message, entry.row.source)

    def finish(self, header_of: dict[str, str]) -> Changes:
        kind, changes = self.kind, Changes()
        if kind.model is Rating:
            self._settle_scope()
        named = {entry.district.name: entry.district for entry in self.entries.values()}
        for record in stored_records(kind, (d for d in named.values() if d.pk)).iterator(5000):
            if entry := self.entries.get(_stored_key(kind, record)):
                entry.stored = record
            elif kind.model is Bridge and record.code.startswith("0"):
                self._note_lost_zeros(record)
        check, touched = kind.check or self.blank.check_values, {}
        for entry in self.entries.values():
            row, before = entry.row, entry.stored.values() if entry.stored else {}
            if kind.model is Bridge:
                settle_age(row, before, self.findings)
            if problem := check({**before, **row.values}):
                self.findings.reject(row.source, header_of.get(problem[0], problem[0]), problem[1])
                continue
            if entry.stored:
                # A blank cell says nothing: it never erases what someone has entered.
                values = {**row.values, "extra": {**before["extra"], **row.extra}}
                own = {name: value for name, value in values.items() if name in before or kind.model is TableRow}
                entry.changed = {name: value for name, value in own.items() if not _same(before.get(name), value)}
            if entry.stored and not entry.changed:
                changes.unchanged += 1
            else:
                (changes.updated if entry.stored else changes.created).append(entry)
                touched[entry.district.name] = entry.district
        changes.districts = list(touched.values())
        if kind.model is Rating:
            self._mark_inspections(changes)
        return changes
