from analysis import pipeline
from analysis.optimize.priced import solve
from strategies.engine_input import snapshot
from tests.factories import make_district


def test_many_similar_bridges_that_compete_for_the_first_years_get_a_narrow_gap(db):
    inputs = snapshot(make_district(bridges=45, budget=3e7), preset="single_repair").inputs
    problem = pipeline.assess(inputs).problem(inputs, pipeline.budget_array(inputs, 20))
    assert solve(problem, effort=0.1).gap < 0.01  # placing the large bridges first is not enough here
