"""The terms on which every policy is tried."""

from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.replay.world import Policy, Score, World

# Yearly, as shares of the district's replacement value. The state spent 1.1% in the years of the file.
BUDGETS = (0.0025, 0.005, 0.01)
SEEDS = (1, 2, 3)
TUNING_SEEDS = (101, 102, 103)


@dataclass(frozen=True)
class Trial:
    """A seed draws both the district and its future."""

    world: World
    bridges: int = 500
    years: int = 20

    def score(self, policy: Policy, budget_share: float, seed: int) -> Score:
        district = self.world.district(self.bridges, seed)
        budget = budget_share * self.world.replacement_value(district)
        return self.world.replay(district, policy, budget, self.years, seed)

    def tuned(self, settings: Sequence[Policy], budget_share: float) -> Policy:
        """The setting with the least total cost, on seeds that are never scored."""

        def cost(policy: Policy) -> float:
            return sum(self.score(policy, budget_share, seed).without_luck for seed in TUNING_SEEDS)

        return min(settings, key=cost)
