"""The engine's input for the sample's five districts and three other files, by way of the real importer.

Django runs in a process of its own with a throwaway home, so that no benchmark touches a user's records.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from analysis import pipeline
from analysis.optimize.problem import Problem
from analysis.records import DistrictInput

SAMPLE = tuple(f"district {number}" for number in range(1, 6))
SECOND = "district 2"
FREEWAY = "freeway"
TAOYUAN = "Taoyuan"
SIMILAR = "30 similar bridges"


@cache
def inputs(shared: Path) -> dict[str, DistrictInput]:
    with tempfile.TemporaryDirectory() as home:
        environment = {
            **os.environ,
            "BRIDGEPLAN_HOME": home,
            "BRIDGEPLAN_FIRST_YEAR": "2027",
            "DATABASE_URL": "",
            "DJANGO_SETTINGS_MODULE": "bridgeplan.settings",
        }
        result = Path(home) / "inputs.pickle"
        command = [sys.executable, "-m", "benchmarks.districts", str(shared.resolve()), str(result)]
        done = subprocess.run(command, env=environment, cwd=Path(__file__).parent.parent, capture_output=True)
        if done.returncode:
            raise RuntimeError(done.stderr.decode())
        return dict(pickle.loads(result.read_bytes()))


def with_budget(district: DistrictInput, budget: float) -> DistrictInput:
    return replace(district, budgets=(budget,) * len(district.budgets))


@cache
def assessed(shared: Path, name: str) -> pipeline.Assessment:
    return pipeline.assess(inputs(shared)[name])


def problem(shared: Path, name: str, years: int = 20) -> Problem:
    """The district's real cost tables, under its own budget."""
    district = inputs(shared)[name]
    return assessed(shared, name).problem(district, pipeline.budget_array(district, years))


def _export(shared: Path, result: Path) -> None:
    import django
    from django.core.management import call_command

    django.setup()
    from bridges import sample
    from bridges.models import District
    from strategies.engine_input import snapshot

    call_command("import_records", str(shared / "data/bridges/freeway_north_inventory.xlsx"), kind="bridges")
    freeway = District.objects.get()
    call_command("import_records", str(shared / "field/similar30.csv"), kind="bridges", district=SIMILAR)
    defects = str(shared / "data/bridges/taoyuan_deru_defects.xlsx")
    mapping = str(Path(__file__).parent.parent / "docs/mappings/taoyuan-bridges.json")
    call_command("import_records", defects, kind="bridges", district=TAOYUAN, mapping=mapping)
    call_command("import_records", defects, "--set", "date=2026-05-01", kind="ratings", district=TAOYUAN)
    sample.load()
    districts = {name: District.named(outline.name) for name, outline in zip(SAMPLE, sample.OUTLINES, strict=True)}
    taken = {name: snapshot(district).inputs for name, district in districts.items()}
    # These files come with no budget.
    taken[FREEWAY] = snapshot(freeway, budget=1e9).inputs
    taken[TAOYUAN] = snapshot(District.named(TAOYUAN), budget=6e7).inputs
    taken[SIMILAR] = snapshot(District.named(SIMILAR), budget=2e7).inputs
    result.write_bytes(pickle.dumps(taken))


if __name__ == "__main__":
    _export(Path(sys.argv[1]), Path(sys.argv[2]))
