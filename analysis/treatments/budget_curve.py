"""What a plan with treatments costs, and how many bridges it leaves short or unfunded, at each level of budget."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.budget_curve import PRECISION, SHARES_OF_MEAN_NEED, Curve, Point
from analysis.cache import Runner
from analysis.errors import InputError
from analysis.optimize.problem import LEAST_EFFORT
from analysis.pipeline import Progress, no_progress
from analysis.records import DistrictInput
from analysis.treatments.assessment import assess
from analysis.treatments.outcome import outcomes_of
from analysis.treatments.pipeline import Planner
from analysis.treatments.results import Outcome

_MOST_HALVINGS = 8


def budget_curve(inputs: DistrictInput, progress: Progress = no_progress, runner: Runner | None = None) -> Curve:
    """A curve takes up to sixteen plans and is read to a percent, so each is made afresh with the least effort."""
    runner = runner or Runner()
    assessment = assess(inputs, progress, runner)
    years = inputs.horizons[0]
    quick = replace(inputs, earlier=None, parameters=replace(inputs.parameters, search_effort=LEAST_EFFORT))
    planner = Planner(assessment, quick, runner.threads)
    tick = partial(progress, "optimize")
    points: dict[float, Point] = {}

    def plan_at(budget: float) -> tuple[Outcome, int]:
        done = len(points) / (len(SHARES_OF_MEAN_NEED) + 1 + _MOST_HALVINGS)
        solved = planner.solve(np.full(assessment.years, budget), lambda _: tick(done))
        (outcome,) = outcomes_of(assessment, planner.layout, [solved.schedule], planner.explainer, runner.threads)
        ends = zip(planner.codes, outcome.emergencies, strict=True)
        unfunded = {code for code, emergency in ends if emergency and emergency.year <= years}
        return outcome, len(unfunded | {row.bridge for row in solved.shortfall})

    def is_enough(budget: float) -> bool:
        try:
            outcome, left_out = plan_at(budget)
        except InputError:  # too little for the fixed works
            return False
        points[budget] = Point(budget, outcome.total, outcome.total, left_out)
        return not left_out

    need = plan_at(np.inf)[0].payments.sum(axis=(0, 1))[1 : years + 1]
    peak = float(np.ceil(need.max())) + 1
    levels = sorted({peak, *(min(float(round(share * need.mean())), peak) for share in SHARES_OF_MEAN_NEED)})
    high = min([level for level in levels if is_enough(level)], default=None)
    if high is not None:
        low = max((level for level in levels if level < high), default=high)
        for _ in range(_MOST_HALVINGS):
            if high - low <= PRECISION * high:
                break
            middle = float(round((low + high) / 2))
            if is_enough(middle):
                high = middle
            else:
                low = middle
    return Curve([points[budget] for budget in sorted(points)], high)
