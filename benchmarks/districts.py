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
        subprocess.run(
            command, env=environment, cwd=Path(__file__).parent.parent, check=True, stdout=subprocess.DEVNULL
        )
        return dict(pickle.loads(result.read_bytes()))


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
    # The inventory comes with no budget. NT$1 billion a year is about half of what its bridges would take.
    result.write_bytes(pickle.dumps({**taken, FREEWAY: snapshot(freeway, budget=1e9).inputs}))


if __name__ == "__main__":
    _export(Path(sys.argv[1]), Path(sys.argv[2]))
