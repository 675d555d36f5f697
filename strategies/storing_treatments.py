"""The bridges and plans of a run with treatments, as rows. Each horizon stores the first years of the one plan."""

from collections import Counter
from dataclasses import asdict
from typing import cast

import numpy as np

from analysis.arrays import Bools, Floats
from analysis.records import HAZARDS
from analysis.simulation import simulated_years
from analysis.treatments.results import Outcome, TreatmentAnalysis, Work
from strategies.engine_input import Snapshot
from strategies.models import BATCH, BridgePlan, BridgeRisk, Plan, Run, masks_of, work_tag
from strategies.packing import pack_arrays
from strategies.stored_rows import (
    DefectRow,
    OwnBest,
    OwnWorkRow,
    ShortfallRow,
    TreatmentSpend,
    TreatmentYearRow,
    WorkRow,
)

_REPAIR_CHANCES = ("p_md", "p_ms", "p_me")


def _curves(result: TreatmentAnalysis, years: int) -> dict[str, Floats]:
    curves = {
        "ci": result.forecast.ci_band,
        "ssi": result.forecast.ssi_band,
        "damage": result.forecast.damage_band,
        **result.forecast.probabilities,
        "mean_ci": result.plan.ci,
        "mean_ssi": result.plan.ssi,
        "mean_ci_without_work": result.without_work.ci,
        "mean_ssi_without_work": result.without_work.ssi,
    }
    return {name: curve[:, : years + 1] for name, curve in curves.items()}


def _due_years(curves: dict[str, Floats], due_probability: float) -> list[int | None]:
    reached = np.max([curves[name] for name in _REPAIR_CHANCES], axis=0) >= due_probability
    due = np.logical_or.accumulate(reached, axis=1)[:, 1:]
    return [year or None for year in np.where(due.any(axis=1), due.argmax(axis=1) + 1, 0).tolist()]


def _store_risks(run: Run, snapshot: Snapshot, result: TreatmentAnalysis) -> list[BridgeRisk]:
    curves = _curves(result, simulated_years(snapshot.inputs))
    due_years = _due_years(curves, snapshot.inputs.parameters.due_probability)
    chances = {name: curves[name].round(5).tolist() for name in _REPAIR_CHANCES}
    compact = {name: curve.astype(np.float32) for name, curve in curves.items()}
    without_work = result.without_work
    rows = [
        BridgeRisk(
            run=run,
            code=standing.bridge.record.code,
            latitude=standing.bridge.record.latitude,
            longitude=standing.bridge.record.longitude,
            rebuilding_cost=standing.bridge.rebuilding_cost,
            due_year=due_years[row],
            ci=without_work.ci[row, 1],
            ssi=without_work.ssi[row, 1] if standing.ssi else None,
            ci_assumed=not standing.ci.inspected,
            ssi_assumed=standing.ssi is not None and not standing.ssi.inspected,
            residual_life=without_work.lives[row].years,
            life_cause=without_work.lives[row].cause or "",
            collapse_life=result.forecast.collapse_lives[row],
            defects=[cast(DefectRow, vars(defect)) for defect in standing.defects],
            assumed_count=len(result.assumptions[row]),
            assumptions=result.assumptions[row],
            curves=pack_arrays({name: curve[row] for name, curve in compact.items()}),
            **asdict(snapshot.labels[standing.bridge.record.code]),
            **{name: values[row] for name, values in chances.items()},
        )
        for row, standing in enumerate(result.standings)
    ]
    return BridgeRisk.objects.bulk_create(rows, BATCH)


def _work_row(work: Work) -> WorkRow:
    digits = 7 if work.cause == "earthquake" else 2  # a yearly chance, or an index
    return WorkRow(
        year=work.year,
        treatment=work.treatment,
        hazard=work.hazard,
        cost=round(work.cost, 2),
        payments=[round(payment, 2) for payment in work.payments],
        reason=work.reason,
        cause=work.cause,
        deadline=work.deadline,
        before=round(work.before, digits),
        after=round(work.after, digits),
    )


def _own_work_row(work: Work) -> OwnWorkRow:
    return OwnWorkRow(year=work.year, treatment=work.treatment, cost=round(work.cost, 2))


def _draws(payments: Floats) -> list[list[list[float]]]:
    """From [part, bridge, year], each bridge's [year, *parts] for the years in which it is paid anything."""
    rows, years = np.nonzero(payments.any(axis=0))
    amounts = payments[:, rows, years].T.round(2)
    draws: list[list[list[float]]] = [[] for _bridge in range(payments.shape[1])]
    for row, year, parts in zip(rows.tolist(), years.tolist(), amounts.tolist(), strict=True):
        draws[row].append([year, *parts])
    return draws


def _starts(outcome: Outcome) -> Bools:
    starts = np.zeros(outcome.ci.shape, dtype=bool)
    for row, works in enumerate(outcome.works):
        for work in works:
            starts[row, work.year] = True
    return starts


def _waiting(result: TreatmentAnalysis) -> Bools:
    """[bridge, year]: mandatory work should have started by this year, and has not."""
    rows = {standing.bridge.record.code: row for row, standing in enumerate(result.standings)}
    waiting = np.zeros(result.plan.ci.shape, dtype=bool)
    for late in result.shortfall:
        waiting[rows[late.bridge], late.year : late.start_year] = True
    return waiting


class _WholePlan:
    """What the horizons share, made once."""

    def __init__(self, run: Run, snapshot: Snapshot, result: TreatmentAnalysis) -> None:
        self.run = run
        self.snapshot = snapshot
        self.result = result
        self.risks = _store_risks(run, snapshot, result)
        self.works = [[_work_row(work) for work in works] for works in result.plan.works]
        self.own_works = [[_own_work_row(work) for work in works] for works in result.unlimited.works]
        self.draws = _draws(result.plan.payments)
        self.own_draws = _draws(result.unlimited.payments.sum(axis=0, keepdims=True))
        self.own_totals = result.unlimited.costs(0).total.sum(axis=0).tolist()
        self.starts = _starts(result.plan)
        self.waiting = _waiting(result)
        self.started = Counter((work.treatment, work.year) for works in result.plan.works for work in works)
        self.paid = self._paid_by_treatment()
        self.yearly = [self._year_row(year) for year in range(1, max(snapshot.inputs.horizons) + 1)]

    def _paid_by_treatment(self) -> dict[str, list[float]]:
        """Each treatment's payments, by year."""
        last_year = max(self.snapshot.inputs.horizons)
        paid = {key: [0.0] * (last_year + 1) for key in self.run.catalogue}
        for works in self.result.plan.works:
            for work in works:
                for year, payment in zip(range(work.year, last_year + 1), work.payments, strict=False):
                    paid[work.treatment][year] += payment
        return paid

    def _year_row(self, year: int) -> TreatmentYearRow:
        plan = self.result.plan
        without_work = self.result.without_work
        return TreatmentYearRow(
            year=year,
            budget=self.snapshot.inputs.budgets[year - 1],
            assumed=self.snapshot.assumed_budgets[year - 1],
            spend=float(plan.payments[..., year].sum()),
            repairs=sum(self.started[key, year] for key in self.paid),
            overdue=int(self.waiting[:, year].sum()),
            need=float(self.result.unlimited.payments[..., year].sum()),
            price=float(self.result.prices[year]),
            spend_by_treatment={key: round(paid[year], 2) for key, paid in self.paid.items()},
            mean_ci=float(plan.ci[:, year].mean()),
            unsafe_bridges=float(plan.unsafe[:, year].sum()),
            emergency=float(plan.emergency[..., year].sum()),
            mean_ci_without_work=float(without_work.ci[:, year].mean()),
            unsafe_bridges_without_work=float(without_work.unsafe[:, year].sum()),
            emergency_without_work=float(without_work.emergency[..., year].sum()),
        )

    def _shortfall(self, years: int) -> list[ShortfallRow]:
        return [
            cast(ShortfallRow, {**vars(late), "name": self.snapshot.labels[late.bridge].name})
            for late in self.result.shortfall
            if late.year <= years
        ]

    def _spend_by_treatment(self, years: int) -> list[TreatmentSpend]:
        return [
            TreatmentSpend(
                treatment=key,
                works=sum(self.started[key, year] for year in range(1, years + 1)),
                spend=round(sum(paid[: years + 1]), 2),
            )
            for key, paid in self.paid.items()
        ]

    def store_horizon(self, years: int) -> None:
        result = self.result
        costs = result.plan.costs(years)
        spend = result.plan.payments[..., : years + 1].sum(axis=-1)
        waiting = self.waiting[:, : years + 1]
        plan = Plan.objects.create(
            run=self.run,
            years=years,
            objective=result.plan.total,
            lower_bound=result.lower_bound,
            maintenance=costs.works.sum(),
            rebuilding=costs.failures.sum(),
            user_cost=costs.users.sum(),
            emergency=costs.emergency.sum(),
            backlog=costs.end.sum(),
            penalty=0,
            cost_without_work=result.without_work.total,
            due_bridges=sum(risk.due_year == 1 for risk in self.risks),
            overdue_bridges=int(waiting.any(axis=1).sum()),
            unfunded_bridges=sum(each is not None and each.year <= years for each in result.plan.emergencies),
            shortfall=self._shortfall(years),
            spend_by_treatment=self._spend_by_treatment(years),
            risk_by_hazard={
                hazard: {
                    "repairs": spend[i].sum(),
                    "rebuilding": costs.failures[i].sum(),
                    "user_cost": costs.users[i].sum(),
                    "emergency": costs.emergency[i].sum(),
                }
                for i, hazard in enumerate(HAZARDS)
            },
            yearly=self.yearly[:years],
            convergence=result.convergence,
        )
        columns = {
            "repair_mask": masks_of(self.starts[:, : years + 1]),
            "overdue_mask": masks_of(waiting),
            "spend": spend.sum(axis=0).tolist(),
            **{f"spend_{hazard}": spend[i].tolist() for i, hazard in enumerate(HAZARDS)},
            "expected_cost": costs.total.sum(axis=0).tolist(),
            "maintenance": costs.works.sum(axis=0).tolist(),
            "rebuilding": costs.failures.sum(axis=0).tolist(),
            "user_cost": costs.users.sum(axis=0).tolist(),
            "emergency": costs.emergency.sum(axis=0).tolist(),
            "backlog": costs.end.sum(axis=0).tolist(),
        }
        rows = (
            self._bridge_row(plan, row, {name: values[row] for name, values in columns.items()})
            for row in range(len(self.risks))
        )
        BridgePlan.objects.bulk_create(rows, BATCH)

    def _bridge_row(self, plan: Plan, row: int, totals: dict[str, float]) -> BridgePlan:
        years = plan.years
        works = [work for work in self.works[row] if work["year"] <= years]
        life = self.result.plan.lives[row]
        stored = BridgePlan(
            plan_id=plan.pk,
            risk_id=self.risks[row].pk,
            works=works,
            work_tags="".join(work_tag(work["treatment"], work["year"]) for work in works),
            draws=[draw for draw in self.draws[row] if draw[0] <= years],
            own_best=OwnBest(
                draws=[draw for draw in self.own_draws[row] if draw[0] <= years],
                objective=self.own_totals[row],
                works=[work for work in self.own_works[row] if work["year"] <= years],
            ),
            life_with_plan=life.years,
            life_with_plan_cause=life.cause or "",
            penalty=0,
            **totals,
        )
        emergency = self.result.plan.emergencies[row]
        if emergency and emergency.year <= years:
            stored.emergency_year = emergency.year
            stored.emergency_cost = emergency.cost
            stored.emergency_cause = emergency.cause
        return stored


def store(run: Run, snapshot: Snapshot, result: TreatmentAnalysis) -> None:
    whole = _WholePlan(run, snapshot, result)
    for years in sorted(set(snapshot.inputs.horizons)):
        whole.store_horizon(years)
