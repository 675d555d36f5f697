"""Which assumptions move a plan most: each is tried lower and higher, with all the others as they are.

Three things keep noise from passing for an effect. Every trial shares its random numbers with the control. The total
cost is read from the lower bound, which no search enters. And a trial starts from the control's works and changes
one only for a gain. Under a tight budget any trifle still reshuffles some bridges, so a placebo finds how many, and
that number is taken off every count.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from analysis.cache import Arrays, MemoryStore, Runner, Store
from analysis.compute import Tick
from analysis.errors import InputError
from analysis.optimize.problem import LEAST_EFFORT
from analysis.parameters import Parameters
from analysis.pipeline import Progress, no_progress
from analysis.records import DistrictInput, EarlierPlan
from analysis.treatments import holding
from analysis.treatments.assessment import Assessment, assess
from analysis.treatments.catalogue import REPAIR, SCOUR, treatments_of
from analysis.treatments.doubts import Doubt, doubts_of, repriced
from analysis.treatments.outcome import outcomes_of
from analysis.treatments.pipeline import Planner, yearly_budgets

MOST_LIVES = 1000
PLACEBO = 1.01  # a factor on all prices, far too small to matter
SHARE_OF_LEAST_GAIN = 0.1  # the whole of `least_gain_to_move` is more than most small bridges could ever save


@dataclass(frozen=True)
class Effect:
    """What one value does. Costs are changes, as shares. All is None if fixed work can then not be done."""

    value: float
    total_cost: float | None = None  # None also for a discount rate, which changes the measure itself
    need: float | None = None
    changed_bridges: int | None = None  # whose works in the firm years are others, or in other years
    changed_share: float | None = None  # of the bridges that have such works in either plan

    @property
    def size(self) -> float:
        return sum(abs(share or 0) for share in (self.total_cost, self.need, self.changed_share))


@dataclass(frozen=True)
class Finding:
    assumption: str
    unit: str
    used: float
    bridges: int  # that rest on it
    lower: Effect
    higher: Effect

    @property
    def size(self) -> float:
        return max(self.lower.size, self.higher.size)


@dataclass(frozen=True)
class Sensitivity:
    years: int  # over which the need is summed
    lives: int
    bridges_with_work: int  # in the firm years
    restless_bridges: int  # that the placebo moved
    findings: list[Finding]  # the largest first


class _Scratch(MemoryStore):
    """Reads the cost models that a run has stored, and keeps its own short simulations out of that store."""

    def __init__(self, lasting: Store | None) -> None:
        super().__init__()
        self.lasting = lasting
        self.is_keeping = True

    def get_many(self, keys: Sequence[str]) -> dict[str, Arrays]:
        if self.lasting and self.is_keeping:
            self.results.update(self.lasting.get_many(keys))
        return super().get_many(keys)

    def put_many(self, results: Mapping[str, Arrays]) -> None:
        if self.is_keeping:
            super().put_many(results)


class _Trial(NamedTuple):
    bound: float
    need: float
    firm_works: list[set[tuple[str, int]]]  # of each bridge
    as_earlier: EarlierPlan

    def differing(self, other: "_Trial") -> int:
        return sum(own != others for own, others in zip(self.firm_works, other.firm_works, strict=True))

    @property
    def at_work(self) -> set[int]:
        return {row for row, works in enumerate(self.firm_works) if works}


def _try(assessment: Assessment, inputs: DistrictInput, threads: int | None, tick: Tick) -> _Trial:
    planner = Planner(assessment, inputs, threads)
    solved = planner.solve(yearly_budgets(inputs, assessment.years), tick)
    schedules = (solved.schedule, solved.unlimited)
    planned, unlimited = outcomes_of(assessment, planner.layout, schedules, planner.explainer, threads)
    firm_years = inputs.parameters.firm_years
    return _Trial(
        bound=solved.bound.value,
        need=float(unlimited.payments[..., : min(inputs.horizons) + 1].sum()),
        firm_works=[{(w.treatment, w.year) for w in works if w.year <= firm_years} for works in planned.works],
        as_earlier=holding.as_earlier("", assessment.standings, planned.works, inputs.first_year, 0.0),
    )


def under_parameters(assessment: Assessment, p: Parameters) -> Assessment:
    """With other prices or another policy, which need no new lives. The cost models hold the set-up costs."""
    before, after = (treatments_of(each.treatments) for each in (assessment.parameters, p))
    repair, scour = (
        replace(model, by_level=model.by_level + after[key].setup_cost - before[key].setup_cost)
        for key, model in ((REPAIR, assessment.repair), (SCOUR, assessment.scour))
    )
    return replace(assessment, parameters=p, repair=repair, scour=scour)


def _change(tried: float, control: float) -> float:
    """Anything counts as a whole more than nothing."""
    return tried / control - 1 if control else float(tried > 0)


class _Trials:
    def __init__(self, assessment: Assessment, inputs: DistrictInput, runner: Runner, tick: Tick) -> None:
        self.assessment = assessment
        self.runner = runner
        self.tick = tick
        self.control = _try(assessment, inputs, runner.threads, tick)
        self.inputs = replace(inputs, earlier=self.control.as_earlier)
        p = inputs.parameters
        placebo = repriced(p, list(treatments_of(p.treatments)), PLACEBO)
        try:
            self.restless = self.control.differing(self._with_parameters(placebo))
        except InputError:  # fixed work takes all of a year's money
            self.restless = 0

    def _with_parameters(self, p: Parameters) -> _Trial:
        inputs = replace(self.inputs, parameters=p)
        return _try(under_parameters(self.assessment, p), inputs, self.runner.threads, self.tick)

    def _trial(self, doubt: Doubt, value: float) -> _Trial:
        p = doubt.with_parameters(value) if doubt.with_parameters else self.inputs.parameters
        if not doubt.needs_new_lives:
            return self._with_parameters(p)
        inputs = replace(self.inputs, parameters=p)
        standings = doubt.standings(self.assessment.standings, value)
        assessment = assess(inputs, lambda _stage, done: self.tick(done), self.runner, standings)
        return _try(assessment, inputs, self.runner.threads, self.tick)

    def effect(self, doubt: Doubt, value: float) -> Effect:
        try:
            trial = self._trial(doubt, value)
        except InputError:
            return Effect(value)
        changed = max(self.control.differing(trial) - self.restless, 0)
        return Effect(
            value=value,
            total_cost=None if doubt.key == "discount_rate" else _change(trial.bound, self.control.bound),
            need=_change(trial.need, self.control.need),
            changed_bridges=changed,
            changed_share=changed / max(len(self.control.at_work | trial.at_work), 1),
        )


def sensitivity(inputs: DistrictInput, progress: Progress = no_progress, runner: Runner | None = None) -> Sensitivity:
    """`inputs.earlier` is the plan to examine. Without one, a plan is made first."""
    runner = runner or Runner()
    # Any number of bridges may move, and the plan is never left for a fresh one.
    quick = replace(
        inputs.parameters,
        lives=min(inputs.parameters.lives, MOST_LIVES),
        search_effort=LEAST_EFFORT,
        least_gain_to_move=inputs.parameters.least_gain_to_move * SHARE_OF_LEAST_GAIN,
        most_moved_share=1.0,
        least_gain_to_replan=1.0,
    )
    inputs = replace(inputs, parameters=quick)
    scratch = _Scratch(runner.store)
    runner = Runner(scratch, runner.threads)
    assessment = assess(inputs, lambda _stage, _done: progress("assumptions", 0.0), runner)
    scratch.is_keeping = False
    doubts = doubts_of(assessment.standings, quick)
    findings: list[Finding] = []
    trials = _Trials(assessment, inputs, runner, lambda _: progress("assumptions", len(findings) / len(doubts)))
    for doubt in doubts:
        lower, higher = (trials.effect(doubt, value) for value in doubt.tried)
        findings.append(Finding(doubt.key, doubt.unit, doubt.used, len(doubt.bridges), lower, higher))
    return Sensitivity(
        years=min(inputs.horizons),
        lives=quick.lives,
        bridges_with_work=len(trials.control.at_work),
        restless_bridges=trials.restless,
        findings=sorted(findings, key=lambda finding: -finding.size),
    )
