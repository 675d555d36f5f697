"""The one way from the records to the engine's frozen input."""

from dataclasses import dataclass, fields
from datetime import date, datetime

from django.utils.translation import gettext as _

from analysis import records
from analysis.parameters import Parameters
from bridgeplan.refusals import Conflict, Refusal
from bridges.models import Bridge, District
from bridges.models.district import first_plan_year
from bridges.models.history import urgent_defects

HORIZONS = (20, 25, 30)
DEFAULT_SEED = 1
_COPIED = [field.name for field in fields(records.BridgeRecord) if field.name not in ("readings", "repairs")]
_READ_ATTEMPTS = 3


@dataclass(frozen=True)
class Label:
    """What a plan shows of a bridge, and the engine has no use for."""

    name: str
    section: str
    urgent_defects: int


@dataclass(frozen=True)
class Snapshot:
    inputs: records.DistrictInput
    labels: dict[str, Label]
    preset: str
    revision: int
    assumed_budgets: tuple[bool, ...]


def decimal_year(moment: date) -> float:
    start, end = date(moment.year, 1, 1).toordinal(), date(moment.year + 1, 1, 1).toordinal()
    clock = (moment.hour * 3600 + moment.minute * 60 + moment.second) / 86400 if isinstance(moment, datetime) else 0
    return moment.year + (moment.toordinal() - start + clock) / (end - start)


def bridge_record(bridge: Bridge, parameters: Parameters) -> records.BridgeRecord:
    return records.BridgeRecord(
        **{name: getattr(bridge, name) for name in _COPIED},
        readings=tuple(
            records.Reading(decimal_year(each.date), *each.ci_and_ssi(parameters)) for each in bridge.inspections.all()
        ),
        repairs=tuple(
            records.Repair(decimal_year(each.date), each.kind, each.amount, each.index_before)
            for each in bridge.repairs.all()
        ),
    )


def with_history(district: District) -> list[Bridge]:
    """Sorted here, since databases differ in how they order text."""
    bridges = (
        district.bridges.select_related("section").defer("extra").prefetch_related("inspections__ratings", "repairs")
    )
    return sorted(bridges.iterator(2000), key=lambda bridge: bridge.code)


def _read(
    district: District, horizons: tuple[int, ...], preset: str | None, seed: int, budget: float | None
) -> Snapshot:
    parameters, first_year, bridges = district.parameters(preset), first_plan_year(), with_history(district)
    years = max(*horizons, *HORIZONS)
    budgets = district.yearly_budgets(first_year, years) if budget is None else [(budget, False)] * years
    inputs = records.DistrictInput(
        bridges=tuple(bridge_record(bridge, parameters) for bridge in bridges),
        first_year=first_year,
        budgets=tuple(amount for amount, _assumed in budgets),
        horizons=horizons,
        parameters=parameters,
        seed=seed,
        townships=tuple(
            records.Township(r["county"], r["township"], r["ssd"], r["s1d"]) for r in district.table("townships")
        ),
        catalog=tuple(
            records.Quake(
                decimal_year(datetime.fromisoformat(r["time"])),
                r["latitude"],
                r["longitude"],
                r["depth_km"],
                r["magnitude"],
            )
            for r in district.table("earthquakes")
        ),
        motions=tuple(
            records.Motion(r["name"], r["step_s"], tuple(map(float, r["acceleration_g"].split())))
            for r in district.table("ground_motions")
        ),
    )
    labels = {bridge.code: Label(bridge.name, bridge.section_name, urgent_defects(bridge)) for bridge in bridges}
    return Snapshot(
        inputs, labels, preset or district.preset, district.revision, tuple(assumed for _amount, assumed in budgets)
    )


def require_bridges(district: District) -> None:
    if not district.bridges.exists():
        raise Refusal(_("The district %(name)s has no bridges. Import some first.") % {"name": district.name})


def snapshot(
    district: District,
    horizons: tuple[int, ...] = HORIZONS,
    *,
    preset: str | None = None,
    seed: int = DEFAULT_SEED,
    budget: float | None = None,
) -> Snapshot:
    """The records as they stood at one moment: if anyone edits them meanwhile, they are read again."""
    require_bridges(district)
    for _attempt in range(_READ_ATTEMPTS):
        taken = _read(District.objects.get(pk=district.pk), horizons, preset, seed, budget)
        if District.objects.filter(pk=district.pk, revision=taken.revision).exists():
            return taken
    raise Conflict(_("The records kept changing while they were being read. Try again."))
