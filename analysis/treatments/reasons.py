"""Why each work is in the plan, and which mandatory work is late."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from analysis.arrays import Floats
from analysis.parameters import Parameters
from analysis.planning.graph import NO_ARC, Arcs, Indices
from analysis.records import HAZARDS, Pin
from analysis.treatments.catalogue import REPLACE
from analysis.treatments.duties import NEVER, Mandate
from analysis.treatments.layout import Layout, start_years
from analysis.treatments.lives import longest_wait
from analysis.treatments.pins import treatment_of
from analysis.treatments.results import Shortfall
from analysis.treatments.terms import Reason


class Explainer:
    def __init__(
        self, layout: Layout, codes: Sequence[str], mandates: Sequence[Mandate], pins: Sequence[Pin], p: Parameters
    ) -> None:
        self.layout = layout
        self.codes = codes
        self.mandates = mandates
        self.p = p
        self.fixed = {(pin.bridge, treatment_of(pin), pin.year) for pin in pins if pin.repair}
        self.by_bridge = defaultdict(list)
        for mandate in mandates:
            self.by_bridge[mandate.bridge].append(mandate)

    def _meets(self, mandate: Mandate, arc: int, state_before: int) -> bool:
        layout = self.layout
        is_in_chain = layout.arc_chain[arc] == mandate.chain or layout.treatment[arc] == layout.number_of(REPLACE)
        is_in_time = mandate.is_for_defects or layout.effect_year[arc] <= longest_wait(self.p)
        was_owed = mandate.owed_in(layout.kind[state_before])
        return bool(is_in_chain and is_in_time and was_owed and not mandate.owed_in(layout.kind[layout.after[arc]]))

    def why(self, bridge: int, arc: int, states_before: Sequence[int], duration: int) -> tuple[Reason, int, int | None]:
        """A work's reason, the chain that the reason speaks of, and its deadline."""
        layout = self.layout
        for mandate in self.by_bridge.get(bridge, ()):
            if self._meets(mandate, arc, states_before[mandate.chain]):
                return mandate.duty, mandate.chain, mandate.deadline(duration)
        work = (self.codes[bridge], layout.catalogue[layout.treatment[arc]].key, layout.effect_year[arc] + 1 - duration)
        return "fixed" if work in self.fixed else "economic", int(layout.arc_chain[arc]), None

    def cheapest_remedies(self, arcs: Arcs) -> list[tuple[str, float, int]]:
        """For each mandate, the treatment, amount and duration of the least work that would meet it in time."""
        layout = self.layout
        # The other chains' arcs to a replacement carry no money.
        replacement = np.argmax(layout.pays & (layout.treatment == layout.number_of(REPLACE)))
        remedies = []
        for mandate in self.mandates:
            bridge = mandate.bridge
            suitable = (layout.before == mandate.chain) & layout.pays & np.isfinite(arcs.cost[bridge])
            suitable &= (mandate.lateness(layout, arcs, self.p) == 0) & ~mandate.owed_in(layout.kind[layout.after])
            arc = np.argmin(np.where(suitable, arcs.amount[bridge], np.inf)) if suitable.any() else replacement
            key = layout.catalogue[layout.treatment[arc]].key
            remedies.append((key, float(arcs.amount[bridge, arc]), int(arcs.duration[bridge, arc])))
        return remedies

    def shortfall(
        self, paths: Indices, arcs: Arcs, remedies: Sequence[tuple[str, float, int]], price_levels: Floats
    ) -> list[Shortfall]:
        """A work that is late for several duties is listed once, under the most urgent."""
        layout = self.layout
        listed: dict[tuple[int, str], Shortfall] = {}
        for mandate, (key, amount, duration) in zip(self.mandates, remedies, strict=True):
            bridge = mandate.bridge
            path = paths[bridge][paths[bridge] != NO_ARC]
            lateness = mandate.lateness(layout, arcs, self.p)[path]
            if not lateness.any():
                continue
            start = None
            if lateness.max() < NEVER:
                states = {
                    layout.effect_year[arc]: layout.before[arc] for arc in path[layout.arc_chain[path] == mandate.chain]
                }
                arc = next(
                    arc
                    for arc in path[layout.pays[path]]
                    if layout.effect_year[arc] in states and self._meets(mandate, arc, states[layout.effect_year[arc]])
                )
                key = layout.catalogue[layout.treatment[arc]].key
                amount = float(arcs.amount[bridge, arc])
                duration = int(arcs.duration[bridge, arc])
                start = int(start_years(layout, arcs, bridge)[arc])
            year = mandate.deadline(duration)
            row = Shortfall(
                bridge=self.codes[bridge],
                duty=mandate.duty,
                cause=HAZARDS[mandate.chain],
                treatment=key,
                year=year,
                amount=amount * float(price_levels[year]),
                start_year=start,
                restriction=mandate.restriction,
            )
            listed.setdefault((bridge, key), row)
        return list(listed.values())
