"""Plans for the real freeway and Taoyuan files and for the sample, where the single-repair model failed."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.treatments import pipeline
from benchmarks import districts
from benchmarks.districts import with_budget
from tests.analysis.test_holding_still import moved
from tests.analysis.treatment_cases import assessed


def _assessed(shared, name):
    inputs = districts.inputs(shared)[name]
    inputs = replace(inputs, parameters=replace(inputs.parameters, lives=1000))
    return inputs, assessed(inputs)


@pytest.fixture(scope="module")
def freeway(shared):
    inputs, assessment = _assessed(shared, districts.FREEWAY)
    plans = {budget: pipeline.plan(assessment, with_budget(inputs, budget)) for budget in (2e8, 5e8, 1e9)}
    return inputs, assessment, plans


def test_on_the_freeway_more_money_costs_less_and_doing_nothing_costs_most(freeway):
    analyses = list(freeway[2].values())
    totals = [analyses[0].without_work.total, *(analysis.plan.total for analysis in analyses)]
    assert totals == sorted(totals, reverse=True)


def test_the_freeways_worst_bridges_are_repaired_and_residual_lives_are_finite(freeway):
    analysis = freeway[2][1e9]
    for row in np.argsort(analysis.without_work.ci[:, 1])[:63]:
        assert "repair" in [work.treatment for work in analysis.plan.works[row]]
    assert len(analysis.standings) == 883
    assert np.mean([life.years is not None for life in analysis.without_work.lives]) > 0.9


@pytest.mark.parametrize(("budget", "factor"), [(2e8, 1.001), (5e8, 1.01)])
def test_a_little_more_money_leaves_the_freeways_firm_years_alone(freeway, budget, factor):
    inputs, assessment, plans = freeway
    raised = replace(with_budget(inputs, factor * budget), earlier=plans[budget].as_earlier)
    assert len(moved(plans[budget], pipeline.plan(assessment, raised))) <= 0.02 * 883


def test_on_the_sample_doing_nothing_costs_more_than_the_plan(shared):
    inputs, assessment = _assessed(shared, districts.SECOND)
    analysis = pipeline.plan(assessment, inputs)
    assert analysis.plan.total < analysis.without_work.total


def test_each_of_taoyuans_167_bridges_with_an_urgent_defect_gets_work_in_year_one(shared):
    inputs, assessment = _assessed(shared, districts.TAOYUAN)
    analysis = pipeline.plan(assessment, inputs)
    urgent = {
        record.code
        for record in inputs.bridges
        if any(rating.urgency == 3 for reading in record.readings for rating in reading.ratings)
    }
    assert len(urgent) == 167
    assert analysis.shortfall == []
    for outcome in (analysis.plan, analysis.unlimited):
        listed = zip(analysis.standings, outcome.works, strict=True)
        mended = {
            each.bridge.record.code for each, works in listed if works[:1] and works[0].deadline == works[0].year == 1
        }
        assert urgent <= mended
