"""How much work the search does. Work is counted in steps, never in seconds, so any machine finds the same plan."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SearchSettings:
    # The lower bound
    blocks: int = 48  # groups of bridges with a cut each; more need fewer rounds, and each round takes longer
    bound_rounds: int = 300
    bound_tolerance: float = 5e-5  # stop when the bound can rise by less than this share

    # SOS over the prices
    organisms: int = 4
    iterations: int = 1  # each decodes four plans an organism
    price_reach: float = 0.05  # how far from the bound's prices an organism may lie, as a share of 1 + price

    # The local search
    moves: int = 8_000
    moves_per_bridge: int = 8  # a district so large that this gives more moves gets them
    most_evicted: int = 8  # bridges that one move may push out of the years that it overspends
    companions: int = 2  # other bridges that are planned again with them, to use the money that comes free
    price_noise: float = 0.1  # the scatter of the prices at which a move's first bridge chooses
    enough_gap: float = 1e-9  # a plan this near the lower bound ends the search

    def with_effort(self, effort: float) -> "SearchSettings":
        """`effort` multiplies the work of SOS and of the local search."""
        return replace(
            self,
            iterations=round(self.iterations * effort),
            moves=round(self.moves * effort),
            moves_per_bridge=max(round(self.moves_per_bridge * effort), 1),
        )
