"""The engine's input for the sample's five districts and the freeway, by way of the real importer.

Django runs in a process of its own with a throwaway home, so that no benchmark touches a user's records.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from analysis import pipeline
from analysis.optimize.problem import Problem
from analysis.records import DistrictInput

SECOND = "district 2"
FREEWAY = "freeway"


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
    sample.load()
    districts = {f"district {n}": District.named(outline.name) for n, outline in enumerate(sample.OUTLINES, start=1)}
    taken = {name: snapshot(district).inputs for name, district in districts.items()}
    # The inventory comes with no budget. NT$1 billion a year binds in every year.
    result.write_bytes(pickle.dumps({**taken, FREEWAY: snapshot(freeway, budget=1e9).inputs}))


if __name__ == "__main__":
    _export(Path(sys.argv[1]), Path(sys.argv[2]))
