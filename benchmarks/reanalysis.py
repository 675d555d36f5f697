"""District 2 on a running site, from pressing "reanalyze" to the stored matrix. Reading and storing are counted."""

import statistics
import tempfile
import time

from benchmarks.report import table, target
from tests.site.harness import Site

TURNS = 3
WHOLE_SECONDS = 15
BUDGET_CHANGE_SECONDS = 4
BUDGET_FACTORS = (1.01, 0.8, 0.5, 2.0)  # of the district's own budget
LOAD = "from bridges import sample\nsample.create_district(sample.OUTLINES[1])"


def _reanalyze(site: Site, fresh: bool) -> float:
    started = time.perf_counter()
    job = site.ended(site.api("runs/", "POST", district=1, fresh=fresh))
    if job["status"] != "done":
        raise RuntimeError(site.log)
    return time.perf_counter() - started


def _from_nothing(site: Site) -> float:
    site.sql("DELETE FROM strategies_cachedresult")
    return _reanalyze(site, fresh=True)


def _after_budget_change(site: Site, factor: float) -> float:
    _reanalyze(site, fresh=True)
    site.sql(f"UPDATE bridges_budget SET amount = amount * {factor}")
    seconds = _reanalyze(site, fresh=False)
    site.sql(f"UPDATE bridges_budget SET amount = amount / {factor}")
    return seconds


def _use_preset(site: Site, name: str) -> None:
    site.sql(f"UPDATE bridges_district SET preset = '{name}'")
    _from_nothing(site)  # loads the compiled code


def main() -> None:
    by_preset = {}
    with tempfile.TemporaryDirectory() as folder, Site(folder) as site:
        site.populate(LOAD)
        site.serve()
        for name in ("single_repair", "recommended"):
            _use_preset(site, name)
            whole = [_from_nothing(site) for _ in range(TURNS)]
            changes = [_after_budget_change(site, factor) for factor in BUDGET_FACTORS]
            by_preset[name] = [statistics.median(whole), *changes]
    header = ["preset", "nothing cached", *(f"budget × {factor:g}" for factor in BUDGET_FACTORS)]
    table(header, ([f"`{name}`", *(f"{seconds:.1f} s" for seconds in row)] for name, row in by_preset.items()))
    first, *later = by_preset["recommended"]
    target(f"district 2 in {WHOLE_SECONDS} s", f"{first:.1f} s", first <= WHOLE_SECONDS)
    slowest = max(later)
    target(
        f"a budget change in {BUDGET_CHANGE_SECONDS} s", f"{slowest:.1f} s at worst", slowest <= BUDGET_CHANGE_SECONDS
    )


if __name__ == "__main__":
    main()
