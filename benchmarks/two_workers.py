"""Two districts at once: one worker against two, on Redis. Each worker has one core, as if on its own machine."""

import os
import tempfile
import time

from tests.site.harness import BRIDGEPLAN, Site, services_missing


def both_districts(site: Site) -> float:
    site.sql("DELETE FROM strategies_cachedresult")
    started = time.perf_counter()
    jobs = [site.reanalyze(district) for district in (1, 2)]
    if {site.ended(job)["status"] for job in jobs} != {"done"}:
        raise RuntimeError(site.log)
    return time.perf_counter() - started


def main() -> None:
    if reason := services_missing() or (not hasattr(os, "sched_setaffinity") and "needs Linux"):
        print(f"skipped: {reason}")
        return
    with tempfile.TemporaryDirectory() as folder, Site(folder, services=True) as site:
        # Other codes draw other lives, so that neither district can reuse the other's results.
        site.populate(
            "[make_district(name, 647, 3e9, 10_000) for name in 'ab']\n"
            "for bridge in Bridge.objects.filter(district=2): bridge.code += 'b'; bridge.save()"
        )
        site.serve()
        for count, core in enumerate(sorted(os.sched_getaffinity(0))[:2], start=1):
            os.sched_setaffinity(site.start(*BRIDGEPLAN, "worker").pid, {core})
            both_districts(site)  # loads the engine
            print(f"{count} worker(s): two districts of 647 bridges in {both_districts(site):.1f} s")


if __name__ == "__main__":
    main()
