"""What each costed repair of a ledger can teach the cost models. docs/costs.md gives the rules."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from analysis.missing import Bridge
from analysis.parameters import Parameters
from analysis.prices import at_prices_of
from analysis.records import BridgeRecord, Hazard, Repair
from analysis.treatments import record_words

READING_REACH_YEARS = 3  # an older inspection does not tell the state before the repair
MAX_CASES = 600  # the latest; support vector regression slows with the square of the cases
ROUND_DIGITS = 3  # an amount with no more significant digits can recur by chance

Basis = Literal["kind", "description", "crossing", "lower_index", "no_sign_of_scour"]
Exclusion = Literal["routine", "earthquake", "rebuilding", "mixed", "shared", "over_rebuilding", "no_index", "old"]


class Case(NamedTuple):
    """The work that followed one finding. It may take several rows of the ledger."""

    year: int
    bridge: int
    hazard: Hazard
    level: float  # CI or SSI before the work
    amount: float  # NT$ at the first plan year's prices
    repairs: tuple[tuple[Repair, Basis], ...]  # each with what told its hazard


class LeftOut(NamedTuple):
    bridge: int
    repair: Repair
    reason: Exclusion


class Ledger(NamedTuple):
    """Every repair with an amount is in one case, or is left out."""

    cases: list[Case]  # the oldest first
    left_out: list[LeftOut]


def _reading_before(record: BridgeRecord, repair: Repair, hazard: Hazard) -> tuple[float, float] | None:
    """The time and the index."""
    before = [each for each in record.index_history(hazard) if 0 <= repair.time - each[0] <= READING_REACH_YEARS]
    return before[-1] if before else None


def _unfit_work(repair: Repair) -> Exclusion | None:
    if repair.is_routine:
        return "routine"
    if repair.kind == "earthquake" or repair.is_retrofit:
        return "earthquake"
    if record_words.names_rebuilding(repair.description):
        return "rebuilding"
    return None


def _hazard_of(repair: Repair, bridge: Bridge) -> tuple[Hazard, Basis] | None:
    """None for work against both, whose amount cannot be divided."""
    if repair.kind != "general":
        return "flood" if repair.kind == "flood" else "ageing", "kind"
    if bridge.flood_drops is None:
        return "ageing", "crossing"
    is_scour = record_words.names_scour_work(repair.description)
    is_wear = record_words.names_wear(repair.description)
    if is_scour and is_wear:
        return None
    if is_scour or is_wear:
        return "flood" if is_scour else "ageing", "description"
    ci = _reading_before(bridge.record, repair, "ageing")
    ssi = _reading_before(bridge.record, repair, "flood")
    if ssi and (ci is None or ssi[1] < ci[1]):
        return "flood", "lower_index"
    return "ageing", "no_sign_of_scour"


def _contract(repair: Repair) -> tuple[float, float]:
    """Rows of one contract have one amount and one year. A round amount must have one day too."""
    amount = repair.amount or 0.0
    is_round = len(f"{amount:.0f}".rstrip("0")) <= ROUND_DIGITS
    return amount, repair.time if is_round else int(repair.time)


def screen(bridges: Sequence[Bridge], first_year: int, p: Parameters) -> Ledger:
    left_out = []
    works = []
    bridges_of = defaultdict(set)
    for number, bridge in enumerate(bridges):
        for repair in (each for each in bridge.record.repairs if each.amount):
            if reason := _unfit_work(repair):
                left_out.append(LeftOut(number, repair, reason))
            else:
                works.append((number, repair))
                bridges_of[_contract(repair)].add(number)

    by_finding: dict[tuple[int, Hazard, float, float], list[tuple[Repair, Basis]]] = defaultdict(list)
    for number, repair in works:
        if len(bridges_of[_contract(repair)]) > 1:
            left_out.append(LeftOut(number, repair, "shared"))
        elif (classed := _hazard_of(repair, bridges[number])) is None:
            left_out.append(LeftOut(number, repair, "mixed"))
        elif repair.index_before is not None:
            by_finding[number, classed[0], int(repair.time), repair.index_before].append((repair, classed[1]))
        elif reading := _reading_before(bridges[number].record, repair, classed[0]):
            by_finding[number, classed[0], *reading].append((repair, classed[1]))
        else:
            left_out.append(LeftOut(number, repair, "no_index"))

    found = []
    for (number, hazard, _, index), repairs in by_finding.items():
        amount = sum(at_prices_of(first_year, repair.amount or 0.0, repair.time, p) for repair, _ in repairs)
        year = max(int(repair.time) for repair, _ in repairs)
        found.append(Case(year, number, hazard, index, amount, tuple(repairs)))

    kept: dict[Hazard, list[Case]] = {"ageing": [], "flood": []}
    for case in sorted(found, key=lambda each: each[:5], reverse=True):
        if case.amount > bridges[case.bridge].rebuilding_cost:
            left_out += [LeftOut(case.bridge, repair, "over_rebuilding") for repair, _ in case.repairs]
        elif len(kept[case.hazard]) == MAX_CASES:
            left_out += [LeftOut(case.bridge, repair, "old") for repair, _ in case.repairs]
        else:
            kept[case.hazard].append(case)
    return Ledger(sorted([*kept["ageing"], *kept["flood"]], key=lambda each: each[:5]), left_out)
