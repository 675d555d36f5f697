"""The hazard beside the code's, the plan's earthquake loss beside the retrofit study's, and the report's two lives."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis import simulation
from analysis.arrays import PRESENT, Floats
from analysis.cache import MemoryStore, Runner
from analysis.compute import no_tick
from analysis.missing import complete
from analysis.parameters import Parameters, preset
from analysis.records import BridgeRecord, DistrictInput
from analysis.retrofit import portfolio, risk
from analysis.retrofit.records import Structure, StudyInput
from analysis.retrofit.settings import STATES, Settings
from analysis.seismic.damage import COLLAPSE
from analysis.seismic.hazard import pga_at
from analysis.treatments.courses import DAMAGE_WINDOW_YEARS
from analysis.treatments.reading import read_records
from benchmarks import districts, earthquake
from benchmarks.report import table

# Section 5.3.2 ends each life at its own chance of a collapse: that chance, and the years that it prints.
PUBLISHED_LIVES = {"三星橋": (0.5, 15), "牛鬥橋": (0.4, 20)}
SCALES = (1.5, 2.0, 2.5, 3.0)
_RUNNER = Runner(MemoryStore())  # the cases share their response tables


def _changed(inputs: DistrictInput, **changes: object) -> DistrictInput:
    return replace(inputs, parameters=Parameters(**{**inputs.parameters.as_dict(), **changes}))


def hazard_against_code(freeway: DistrictInput) -> None:
    bridges = [standing.bridge for standing in read_records(freeway)]
    rows = []
    for name, floor in (("the sources alone", False), ("no lower than the code's", True)):
        sites = simulation.hazards_at(bridges, _changed(freeway, hazard_at_least_code=floor))
        shares = [[pga_at(site.curve, years) / site.code_pga_g for years in (30, 475, 2500)] for site in sites]
        rows.append([name, *(f"{share:.2f}" for share in np.median(shares, axis=0)), f"{np.min(shares, 0)[1]:.2f}"])
    table(["PGA over the code's, median", "30 years", "475 years", "2,500 years", "least at 475 years"], rows)
    near = sum(each.rule == "near_fault" for site in sites for each in site.assumptions)
    print(f"{near} of {len(sites)} bridges take a near-fault value.")


def plan_loss(inputs: DistrictInput) -> float:
    """NT$ a year in repairs and rebuilding with no work done, counted as the plan counts it."""
    bridges = [standing.bridge for standing in read_records(inputs)]
    simulated = simulation.simulate_earthquakes(bridges, inputs, _RUNNER, no_tick)
    ratios = np.array([ratio for _, ratio in inputs.parameters.damage_states[:-1]])
    damage = simulated["states"][:, PRESENT, DAMAGE_WINDOW_YEARS, 1:COLLAPSE] @ ratios / DAMAGE_WINDOW_YEARS
    collapse = simulated["collapses"][:, PRESENT, 1 : simulation.USUAL_YEARS + 1].mean(axis=1)
    return float((damage + collapse) @ [bridge.rebuilding_cost for bridge in bridges])


def study_of(inputs: DistrictInput) -> portfolio.Portfolio:
    structures = tuple(Structure(record) for record in inputs.bridges)
    given = StudyInput(structures, inputs.first_year, parameters=inputs.parameters, faults=inputs.faults)
    return portfolio.assemble(given, Settings())


def _study_loss(owned: portfolio.Portfolio) -> float:
    return float(risk.integrate(owned)[0, risk.BEFORE].sum())


def from_study_to_plan(freeway: DistrictInput) -> None:
    """Each step takes one of the study's rules for damage, and puts the plan's in its place."""
    owned = study_of(freeway)
    steps = {"the study": owned}
    whole = [replace(asset, before=replace(asset.before, units=1)) for asset in owned.assets]
    steps["a bridge is one unit"] = owned = replace(owned, assets=whole)
    ratios = {f"loss_{state}": row[1] for state, row in zip(STATES, freeway.parameters.damage_states, strict=True)}
    steps["the report's loss ratios"] = owned = replace(owned, settings=replace(owned.settings, **ratios))
    steps["capacity is certain (β 0.1)"] = replace(owned, settings=replace(owned.settings, shaking_beta=0.1))
    losses = {name: _study_loss(each) for name, each in steps.items()}
    losses["the plan: simulated response and Park–Ang damage"] = plan_loss(freeway)
    bare = _changed(freeway, hazard_at_least_code=False)
    losses["the study, on the sources alone"] = _study_loss(study_of(bare))
    losses["the plan, on the sources alone"] = plan_loss(bare)
    table(["structural loss", "NT$ million a year"], [[name, f"{loss / 1e6:.0f}"] for name, loss in losses.items()])


def collapse_chances(name: str, p: Parameters, ssd: float = 0.8) -> Floats:
    """By year, without repair. A higher SsD raises the floor under the hazard, and keeps the spectrum's shape."""
    ay_g, ac_g, yield_m = earthquake.BRIDGES[name]
    record = BridgeRecord(
        name,
        length_m=100,
        latitude=earthquake.SANXING[0],
        longitude=earthquake.SANXING[1],
        ssd=ssd,
        s1d=ssd * earthquake.CORNER_S,
        ground_class=1,
        ay_g=ay_g,
        ac_g=ac_g,
        yield_displacement_cm=100 * yield_m,
    )
    inputs = DistrictInput((record,), 2015, (), parameters=p)
    return np.asarray(simulation.simulate_earthquakes(complete(inputs), inputs, _RUNNER, no_tick)["lifetime"][0])


def lives_beside_the_report() -> None:
    as_printed = preset("report", {"hazard_at_least_code": True})
    cases = {
        "recommended": (preset(), 0.8),
        "report": (preset("report"), 0.8),
        "report, on the code's hazard": (as_printed, 0.8),
        **{f"report, on {scale:g} times the code's hazard": (as_printed, 0.8 * scale) for scale in SCALES},
    }
    rows = [["published", *(f"{years}; {chance:.0%} by then" for chance, years in PUBLISHED_LIVES.values())]]
    for case, (p, ssd) in cases.items():
        rows.append([case])
        for name, (chance, years) in PUBLISHED_LIVES.items():
            by_year = collapse_chances(name, p, ssd)
            life = int(np.argmax(by_year >= chance)) or "over 100"
            rows[-1].append(f"{life}; {by_year[years]:.0%} by year {years}")
    table(["years until the chance of a collapse is reached", *PUBLISHED_LIVES], rows)


def run(shared: Path) -> None:
    freeway = districts.inputs(shared)[districts.FREEWAY]
    hazard_against_code(freeway)
    from_study_to_plan(freeway)
    lives_beside_the_report()
