"""Run the study on frozen inputs, and lay the result out as JSON. Money is NT$ a year unless a key says otherwise."""

from datetime import datetime

import numpy as np

from analysis.arrays import Floats
from analysis.inspection import calendar, planning
from analysis.inspection.assets import MEASURES, QUARTERS, Assets, Rules
from analysis.inspection.availability import best_intervals, costs_at
from analysis.inspection.network import OUTPUTS, Network
from analysis.inspection.options import least_spend
from analysis.inspection.simulation import simulate
from studies.registry import Json, Progress

SIMULATED_ASSETS = 30
SIMULATED_FAILURES = 50_000


def rules_of(settings: Json) -> Rules:
    return Rules(settings["measure"], settings["longest_interval_years"], settings["shortest_interval_years"])


def assets_of(rows: list[Json]) -> Assets:
    return Assets.of([row["inputs"] for row in rows])


def _dropped(row: Json) -> Json:
    """Never inspected, an asset is in the end always failed: that is the formulas' limit for a long interval."""
    loss = row["inputs"]["failure_loss"]
    nothing = dict.fromkeys(("interval_years", "detectability", "cost_per_inspection", "availability"))
    return {**row, **nothing, "dropped": True, "total_cost": loss, "inspection_cost": 0.0, "expected_loss": loss}


def _planned(rows: list[Json], assets: Assets, plan: planning.Plan, rules: Rules) -> list[Json]:
    costs = costs_at(assets, plan.detectability, plan.interval_years, rules.measure)
    columns = {
        "interval_years": plan.interval_years,
        "detectability": plan.detectability,
        "cost_per_inspection": assets.cost_per_inspection(plan.detectability),
        "availability": 1 - costs.unavailability,
        "total_cost": costs.total,
        "inspection_cost": costs.inspection,
        "expected_loss": costs.loss,
    }
    return [
        {**row, "dropped": False, **{name: float(values[index]) for name, values in columns.items()}}
        for index, row in enumerate(rows)
    ]


def _totals(assets: Assets, plan: planning.Plan, rules: Rules) -> Json:
    kept, proof = assets[plan.kept], plan.allocation
    costs = {name: costs_at(kept, plan.detectability, plan.interval_years, name) for name in MEASURES}
    own = costs[rules.measure]
    total = float(own.total.sum())
    bound = min(proof.lower_bound, total) if proof else total
    return {
        "inspected": len(kept),
        "dropped": len(assets) - len(kept),
        "total_cost": total,
        "inspection_cost": float(own.inspection.sum()),
        "expected_loss": float(own.loss.sum()),
        "expected_loss_by_measure": {name: float(each.loss.sum()) for name, each in costs.items()},
        "lower_bound": bound,
        "price_bound": min(proof.price_bound, bound) if proof else bound,
        "gap": total / bound - 1 if bound else 0.0,
        "budget_price": proof.price if proof else None,
        "least_budget": float(least_spend(assets, rules).sum()),
    }


def _due_quarter(row: Json, first_year: int) -> int:
    """The last quarter in which the first inspection is on time. It is negative if that has passed."""
    interval = round(row["interval_years"] * QUARTERS)
    if not row["last_inspection"]:
        return interval - 1
    last = datetime.fromisoformat(row["last_inspection"])
    return min((last.year - first_year) * QUARTERS + (last.month - 1) // 3 + interval, interval - 1)


def _add_calendar(rows: list[Json], plan: planning.Plan, first_year: int, settings: Json) -> Json:
    intervals = np.rint(plan.interval_years * QUARTERS).astype(np.int64)
    due = np.array([_due_quarter(row, first_year) for row in rows], dtype=np.int64)
    # Two inspections may move apart, and must still be within the longest interval of each other.
    leeway = np.minimum(intervals * settings["leeway"], (settings["longest_interval_years"] * QUARTERS - intervals) / 2)
    work = calendar.Work(
        cost_per_inspection=np.array([row["cost_per_inspection"] for row in rows]),
        interval_quarters=intervals,
        latest_first_quarter=np.where(due < 0, np.minimum(intervals, QUARTERS) - 1, due),
        leeway_quarters=leeway.astype(np.int64),
    )
    found = calendar.spread(work, settings["calendar_years"], settings["budget"], settings["seed"])
    for row, quarters, moves, is_overdue in zip(rows, found.quarters, found.moves, (due < 0).tolist(), strict=True):
        row["calendar"] = {"quarters": quarters.tolist(), "moved_quarters": moves.tolist(), "overdue": is_overdue}
    return {"first_year": first_year, "spend": found.spend.tolist()}


def _network(assets: Assets, rules: Rules, seed: int) -> Json:
    from analysis.inspection import training  # scikit-learn is slow to load

    trained = training.train(assets, rules, seed)
    errors = training.relative_errors(trained.estimated, trained.exact)
    baseline = training.relative_errors(trained.by_power_law, trained.exact)
    return {
        "weights": trained.network.as_dict(),
        "tested_on_other_assets": trained.tested_on_other_assets,
        "test": {
            name: {
                "mean_error": float(errors[:, column].mean()),
                "error_90": float(np.quantile(errors[:, column], 0.9)),
                "power_law_mean_error": float(baseline[:, column].mean()),
                "exact": trained.exact[:, column].round(2).tolist(),
                "estimated": trained.estimated[:, column].round(2).tolist(),
            }
            for column, name in enumerate(OUTPUTS)
        },
    }


def _methods(assets: Assets, plan: planning.Plan, rules: Rules, network: Network, usual_years: float) -> list[Json]:
    """Other ways to plan the same assets, all costed alike."""
    asked = np.column_stack([assets.failure_loss, assets.mean_years_to_failure, plan.detectability, assets.compliance])
    estimated = np.rint(network.predict(asked)[:, 0] * QUARTERS) / QUARTERS
    choices: dict[str, tuple[Floats, Floats]] = {
        "plan": (plan.detectability, plan.interval_years),
        **{name: (each.chosen.detectability, each.chosen.interval_years) for name, each in plan.evolved.items()},
        "network": (plan.detectability, estimated.clip(*rules.intervals_years[[0, -1]])),
        "usual": (assets.detectability, np.full(len(assets), usual_years)),
    }
    costs = {name: costs_at(assets, *choice, rules.measure) for name, choice in choices.items()}
    return [
        {
            "method": name,
            "total_cost": float(each.total.sum()),
            "inspection_cost": float(each.inspection.sum()),
            **({"total_cost_by_generation": plan.evolved[name].totals.tolist()} if name in plan.evolved else {}),
        }
        for name, each in costs.items()
    ]


def _simulation(rows: list[Json], assets: Assets, plan: planning.Plan, seed: int) -> Json:
    """Unavailability by formula and by simulation, for the most important assets."""
    chosen = np.argsort(-assets.importance, kind="stable")[:SIMULATED_ASSETS]
    case = assets[chosen], plan.detectability[chosen], plan.interval_years[chosen]
    played = simulate(*case, SIMULATED_FAILURES, seed)
    columns = {
        "cycle": np.column_stack([costs_at(*case, "cycle").unavailability, played.cycle]).tolist(),
        "time": np.column_stack([costs_at(*case, "time").unavailability, played.time]).tolist(),
    }
    parts = ("formula", "simulated", "standard_error")
    return {
        "failures": SIMULATED_FAILURES,
        "assets": [
            {
                **{name: rows[row][name] for name in ("asset", "name")},
                **{name: dict(zip(parts, values[index], strict=True)) for name, values in columns.items()},
            }
            for index, row in enumerate(chosen)
        ],
    }


def compute(inputs: Json, settings: Json, progress: Progress) -> Json:
    rows, rules, seed = inputs["assets"], rules_of(settings), settings["seed"]
    assets = assets_of(rows)
    own_best = best_intervals(assets, assets.detectability, rules).tolist()
    rows = [{**row, "own_best_interval_years": years} for row, years in zip(rows, own_best, strict=True)]
    plan = planning.plan(assets, rules, settings["budget"], seed, progress)
    kept = assets[plan.kept]
    planned = _planned([rows[row] for row in np.flatnonzero(plan.kept)], kept, plan, rules)
    progress("calendar", 0)
    spread = _add_calendar(planned, plan, inputs["first_year"], settings)
    progress("network", 0)
    network = _network(assets, rules, seed)
    progress("simulation", 0)
    in_order, usual_years = iter(planned), inputs["usual_interval_years"]
    return {
        "source": inputs["source"],
        "assets": [next(in_order) if stays else _dropped(row) for row, stays in zip(rows, plan.kept, strict=True)],
        "totals": _totals(assets, plan, rules),
        "budget_curve": [{"inspection_cost": spend, "total_cost": total} for spend, total in plan.curve.tolist()],
        "calendar": spread,
        "usual_interval_years": usual_years,
        "methods": _methods(kept, plan, rules, Network.from_dict(network["weights"]), usual_years) if planned else [],
        "network": network,
        "simulation": _simulation(planned, kept, plan, seed),
    }


def summary(result: Json) -> Json:
    return {name: result["totals"][name] for name in ("inspected", "dropped", "total_cost", "inspection_cost", "gap")}
