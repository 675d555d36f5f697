from dataclasses import replace

from analysis import pipeline
from analysis.optimize.priced import solve
from analysis.published import AGEING_GROUPS
from strategies.engine_input import snapshot
from tests.factories import make_district


def test_many_similar_bridges_that_compete_for_the_first_years_get_a_narrow_gap(db):
    inputs = snapshot(make_district(bridges=45, budget=3e7), preset="single_repair").inputs
    # Ageing at six times the report's rows, taken as given, makes the bridges fall due together.
    rows = tuple((coast, traffic, 2 * mean, variance) for coast, traffic, mean, variance in AGEING_GROUPS)
    inputs = replace(inputs, parameters=replace(inputs.parameters, ageing_groups=rows, fallback_ageing_factor=3))
    problem = pipeline.assess(inputs).problem(inputs, pipeline.budget_array(inputs, 20))
    assert solve(problem, effort=0.1).gap < 0.01  # placing the large bridges first is not enough here
