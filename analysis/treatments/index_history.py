"""Follow a bridge's CI or SSI through its inspections and its recorded work, to the start of the plan."""

import math

from analysis.indices import SCOUR_ITEMS
from analysis.missing import Assumption, Bridge
from analysis.records import Hazard, Rating, Reading, Repair
from analysis.treatments import cost_rules, defects, inspections
from analysis.treatments.standing import Index
from analysis.treatments.typical import Typical

# A typical bridge is a maintained one, so work on an uninspected bridge tells less and less for this long.
WORK_FADES_YEARS = 5
MAJOR_WORK_SHARE = 0.5  # of the cost of a full repair; after such work the earlier readings bind no later one


class IndexHistory:
    """The index as the records so far leave it. Give it the inspections and the works in their order."""

    def __init__(
        self, hazard: Hazard, bridge: Bridge, scorer: inspections.Scorer, typical: Typical, first_year: int
    ) -> None:
        self.hazard = hazard
        self.bridge = bridge
        self.typical = typical
        self.first_year = first_year
        self.scorer = scorer
        self.p = scorer.p
        self.name = "ci" if hazard == "ageing" else "ssi"
        self.level = typical.level
        self.time: float | None = None  # when the level held; None while it is assumed
        self.defect_points = 0.0
        # An exposed foundation is a finding too, and has no date by which it could lapse.
        self.measured_at = math.inf if typical.rule == "exposed_foundation" else -math.inf
        self.had_major_work = False
        self.is_held_down = False
        self.gains: list[Assumption] = []

    def _aged(self, level: float, time: float) -> float:
        """By the median life. SSI falls only in floods, which the simulation draws from `self.time` on."""
        if self.hazard != "ageing" or self.time is None or time <= self.time:
            return level
        return self.bridge.ageing.law.median_after(level, time - self.time)

    def level_at(self, time: float) -> float:
        return self._aged(self.level, time)

    def defect_points_at(self, time: float) -> float:
        if not self.defect_points:
            return 0.0
        return min(self.defect_points, self._aged(self.level + self.defect_points, time) - self.level_at(time))

    def _carry_to(self, time: float) -> None:
        if self.hazard == "ageing" and self.time is not None:
            level = self.level_at(time)
            self.defect_points = self.defect_points_at(time)
            self.level = level
            self.time = max(time, self.time)

    def _points(self, ratings: list[Rating]) -> float:
        return self.scorer.points(ratings, self.hazard)

    def _points_added(self, known: list[Rating], found: list[Rating]) -> float:
        return max(self._points([*known, *found]) - self._points(known), 0.0) if found else 0.0

    def _reports_scour(self, reading: Reading) -> bool:
        return any(defects.is_serious(rating) and rating.item in SCOUR_ITEMS for rating in reading.ratings)

    def _lower_by_partial(self, reading: Reading, known: list[Rating]) -> None:
        supplied = reading.supplied(self.hazard)
        limit = 100.0 if supplied is None else supplied
        fall = self._points_added(known, [rating for rating in reading.ratings if defects.is_defect(rating)])
        if not fall and limit >= self.level_at(reading.time):
            return
        self._carry_to(reading.time)
        mended = min(self.level + self.defect_points, limit)
        self.level = max(self.level - fall, 0.0)
        if limit < self.level:
            self.level = limit
            self.measured_at = reading.time
            if self.time is None or not self._reports_scour(reading):
                self.time = reading.time
        self.defect_points = mended - self.level
        self.is_held_down = self.level != supplied

    def _limit_on(self, reading: Reading, known: list[Rating]) -> float | None:
        """The most that the index may be after a whole inspection, or None if the inspection alone decides."""
        if inspections.is_list(reading, self.hazard):
            alarming = [rating for rating in reading.ratings if defects.is_serious(rating)]
            if not alarming and reading.time - self.measured_at > inspections.MEASURE_HOLDS_YEARS:
                return None
        else:
            alarming = [rating for rating in reading.ratings if defects.is_severe(rating)]
            if not alarming or self.had_major_work:
                return None
            if reading.supplied(self.hazard) is not None:
                return None if self.time is None else self.level_at(reading.time)
        return max(self.level_at(reading.time) - self._points_added(known, alarming), 0.0)

    def inspect(self, reading: Reading, known: list[Rating]) -> None:
        """`known` are the defects that were open before it."""
        if not inspections.covers_bridge(reading, self.hazard):
            self._lower_by_partial(reading, known)
            return
        own = self.scorer.own_index(reading, self.hazard)
        if own is None:
            return
        limit = self._limit_on(reading, known)
        without_defects = 100.0 if limit is None else self.level_at(reading.time)
        self.level = own if limit is None else min(own, limit)
        # The agency's index is taken as it is, so mending a defect is not known to raise it.
        self.defect_points = without_defects - self.level if reading.supplied(self.hazard) is None else 0.0
        self.is_held_down = self.level < own
        is_recent = reading.time - self.measured_at <= inspections.MEASURE_HOLDS_YEARS
        # An SSI that is only carried over has not seen the floods since it was read.
        is_carried_over = self.hazard == "flood" and limit is not None and (is_recent or self._reports_scour(reading))
        if self.time is None or not is_carried_over:
            self.time = reading.time
        if not inspections.is_list(reading, self.hazard):
            self.measured_at = reading.time
        self.had_major_work = False
        self.gains = []

    def _highest(self, age_years: float) -> float:
        return max(float(cost_rules.ceiling(age_years, self.p)), self.level) if self.hazard == "ageing" else 100.0

    def _mended_points(self, before: list[Rating], after: list[Rating]) -> float:
        if len(after) == len(before) or not (all_points := self._points(before)):
            return 0.0
        return self.defect_points * (1 - self._points(after) / all_points)

    def restore(
        self, work: Repair, share: float | None, age_years: float, before: list[Rating], after: list[Rating]
    ) -> None:
        """`share` is how much of a full repair the work's amount buys, or None if it has no amount."""
        if share == 0:
            return
        self._carry_to(work.time)
        mended = self._mended_points(before, after)
        gain = self.p.uncosted_work_gain if share is None else max(share * (100 - self.level), mended)
        gain = min(gain, self._highest(age_years) - self.level)
        if self.time is None:
            gain *= min(max(1 - (self.first_year - work.time) / WORK_FADES_YEARS, 0.0), 1.0)
        elif self.hazard == "flood" and share:
            self.time += share * (work.time - self.time)  # it also made good that share of the floods' unseen harm
        self.level += gain
        self.defect_points = max(self.defect_points - max(gain, mended), 0.0)
        if share is None or share >= MAJOR_WORK_SHARE:
            self.had_major_work = True
            self.measured_at = -math.inf
        if shown := round(gain, 2):
            rule = "uncosted_work" if share is None else "bought_by_work"
            self.gains.append(Assumption(f"{self.name}_gain", shown, rule))

    def index(self) -> Index:
        if self.time is None:
            return Index(self.level, 0.0, self.typical.spread, inspected=False)
        return Index(self.level, max(self.first_year - self.time, 0.0), 0.0, inspected=True)

    def assumptions(self) -> list[Assumption]:
        """At most one for the level and one for the gains."""
        assumed = []
        if self.time is None:
            assumed.append(Assumption(self.name, self.typical.level, self.typical.rule))
        elif self.is_held_down:
            assumed.append(Assumption(self.name, round(self.level, 1), "carried_forward"))
        if self.gains:
            assumed.append(self.gains[-1]._replace(value=round(sum(float(gain.value) for gain in self.gains), 2)))
        return assumed
