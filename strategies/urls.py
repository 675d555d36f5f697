from django.urls import path

from strategies.views import catalogue, districts, plans, runs, safety, scenarios, single

urlpatterns = [
    path("", districts.overview, name="overview"),
    path("analysis/", districts.analysis, name="analysis"),
    path("strategies/", single.strategies, name="strategies"),
    path("districts/<key:pk>/matrix/", plans.current_matrix, name="current_matrix"),
    path("districts/<key:pk>/reanalyze/", districts.reanalyze, name="reanalyze"),
    path("districts/<key:pk>/parameters/", districts.parameters, name="parameters"),
    path("districts/<key:pk>/treatments/", catalogue.catalogue, name="catalogue"),
    path("districts/<key:pk>/quality/", districts.data_quality, name="quality"),
    path("districts/<key:pk>/runs/", runs.runs, name="runs"),
    path("districts/<key:pk>/scenarios/", scenarios.index, name="scenarios"),
    path("districts/<key:pk>/compare/", scenarios.compare, name="compare"),
    path("bridges/<key:pk>/", single.bridge, name="bridge"),
    path("bridge-plans/<key:pk>/", single.bridge_plan, name="bridge_plan"),
    path("runs/<key:pk>/", runs.run, name="run"),
    path("plans/<key:pk>/", plans.matrix, name="matrix"),
    path("plans/<key:pk>/work/", plans.work, name="work"),
    path("plans/<key:pk>/safety/", safety.safety, name="safety"),
    path("plans/<key:pk>/inspect-first/", safety.inspect_first, name="inspect_first"),
    path("plans/<key:pk>/map/", plans.plan_map, name="map"),
    path("plans/<key:pk>/budget-curve/", plans.budget_curve, name="budget_curve"),
    path("plans/<key:pk>/approve/", plans.approve, name="approve"),
    path("plans/<key:pk>/clone/", scenarios.clone, name="clone"),
    path("scenarios/<key:pk>/", scenarios.detail, name="scenario"),
    path("scenarios/<key:pk>/budgets/", scenarios.budgets, name="scenario_budgets"),
    path("scenarios/<key:pk>/parameters/", scenarios.parameters, name="scenario_parameters"),
    path("scenarios/<key:pk>/pins/", scenarios.pins, name="scenario_pins"),
    path("scenarios/<key:pk>/analyze/", scenarios.analyze, name="analyze_scenario"),
    path("scenarios/<key:pk>/delete/", scenarios.delete, name="delete_scenario"),
]
