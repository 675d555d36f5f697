"""CI and SSI from DER&U ratings (eqs. 2.1–2.4)."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from analysis.parameters import Parameters
from analysis.records import Hazard, Rating

SCOUR_ITEMS = frozenset({3, 5, 6, 12, 13, 14})
_WATER_ITEMS = frozenset({3, 12})
_AT_EACH_END = frozenset({1, 2, 4, 5, 6, 7})
_AT_EACH_PIER = frozenset({12, 13, 14})
_IN_EACH_SPAN = frozenset({15, 16, 18, 19, 20})


@dataclass(frozen=True)
class Defect:
    """One rating. Ratings of one item at one place are of the same element."""

    item: int
    place: str
    degree: int | None
    extent: int | None
    relevancy: int | None

    @classmethod
    def of(cls, rating: Rating) -> "Defect":
        return cls(rating.item, f"{rating.element} {rating.place}", rating.degree, rating.extent, rating.relevancy)


@dataclass(frozen=True)
class ItemIndex:
    item: int
    weight: float
    rated: int  # elements with a rating
    taken_as_sound: int  # elements that a list of defects leaves out
    index: float


@dataclass(frozen=True)
class Indices:
    ci: float | None
    ssi: float | None
    items: tuple[ItemIndex, ...]

    def of(self, hazard: Hazard) -> float | None:
        return self.ci if hazard == "ageing" else self.ssi


UNRATED = Indices(None, None, ())


def element_index(degree: int | None, extent: int | None, relevancy: int | None, p: Parameters) -> float | None:
    """Ic. None for an element that does not exist (D = 0), was not inspected (E = 0) or lacks a rating.

    Eq. 2.1 prints the product over the sum's normalizer, which would reach −100. Both consistent forms are offered.
    """
    if not degree or extent == 0:
        return None
    if degree == 1:
        return 100.0
    if extent is None or relevancy is None:
        return None
    damage = (degree + extent) / 8 if p.index_formula == "sum" else degree * extent / 16
    return 100 - 100 * damage * (relevancy / 4) ** p.relevancy_exponent


def _expected_elements(item: int, spans: int | None, over_water: bool | None) -> int:
    """How many elements a bridge has of an item, as far as its spans tell."""
    if item in _WATER_ITEMS and over_water is False:
        return 0
    if item in _AT_EACH_PIER:
        return spans - 1 if spans else 1
    if item in _IN_EACH_SPAN:
        return spans or 1
    return 2 if item in _AT_EACH_END else 1


def _element_scores(defects: Iterable[Defect], p: Parameters) -> tuple[dict[int, list[float]], Counter[int]]:
    """For each item: the scores of its elements, and how many more are listed without a score."""
    elements: dict[int, dict[str, float]] = defaultdict(dict)
    left_out = set()
    for defect in defects:
        score = element_index(defect.degree, defect.extent, defect.relevancy, p)
        if score is None:
            left_out.add((defect.item, defect.place))
        else:
            elements[defect.item][defect.place] = min(score, elements[defect.item].get(defect.place, 100.0))
    unscored = Counter(item for item, place in left_out if place not in elements.get(item, ()))
    return {item: list(scores.values()) for item, scores in elements.items()}, unscored


def _weighted(items: list[ItemIndex]) -> float | None:
    return sum(i.index * i.weight for i in items) / sum(i.weight for i in items) if items else None


def indices(
    defects: Iterable[Defect],
    p: Parameters,
    *,
    defects_only: bool = False,
    spans: int | None = None,
    over_water: bool | None = None,
) -> Indices:
    """An element scores as its worst defect, an item as the mean of its elements."""
    scores_of, unscored = _element_scores(defects, p)
    items = []
    for item, weight in p.item_weights:
        scores = scores_of.get(item, [])
        listed = len(scores) + unscored[item]
        sound = max(_expected_elements(item, spans, over_water) - listed, 0) if defects_only else 0
        if scores or sound:
            items.append(
                ItemIndex(item, weight, len(scores), sound, (sum(scores) + 100 * sound) / (len(scores) + sound))
            )
    return Indices(_weighted(items), _weighted([i for i in items if i.item in SCOUR_ITEMS]), tuple(items))


def _lowest_mean(certain: list[ItemIndex], optional: list[ItemIndex]) -> float | None:
    """The weighted mean of the certain items and of those optional ones that lower it."""
    counted = list(certain)
    for item in sorted(optional, key=lambda each: each.index):
        mean = _weighted(counted)
        if mean is not None and item.index >= mean:
            break
        counted.append(item)
    return _weighted(counted)


def cautious_indices(
    defects: Iterable[Defect],
    p: Parameters,
    *,
    defects_only: bool = False,
    spans: int | None = None,
    over_water: bool | None = None,
) -> Indices:
    """As `indices`, but no added defect can raise them: a defect that would raise a mean is left out of it."""
    scores_of, unscored = _element_scores(defects, p)
    certain: list[ItemIndex] = []
    optional: list[ItemIndex] = []  # known only by their defects
    for item, weight in p.item_weights:
        scores = scores_of.get(item, [])
        expected = max(_expected_elements(item, spans, over_water) - unscored[item], 0) if defects_only else 0
        if not scores and not expected:
            continue
        losses = sorted((100 - score for score in scores if score < 100), reverse=True)
        sound = len(scores) - len(losses)
        mean_losses = (lost / max(sound + count, expected) for count, lost in enumerate(accumulate(losses), start=1))
        index = ItemIndex(item, weight, len(scores), max(expected - len(scores), 0), 100 - max(mean_losses, default=0))
        (certain if sound or expected else optional).append(index)
    scour = ([each for each in items if each.item in SCOUR_ITEMS] for items in (certain, optional))
    items = sorted(certain + optional, key=lambda each: each.item)
    return Indices(_lowest_mean(certain, optional), _lowest_mean(*scour), tuple(items))
