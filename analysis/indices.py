"""CI and SSI from DER&U ratings (eqs. 2.1–2.4)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from analysis.parameters import Parameters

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


def indices(
    defects: Iterable[Defect],
    p: Parameters,
    *,
    defects_only: bool = False,
    spans: int | None = None,
    over_water: bool | None = None,
) -> Indices:
    """An element scores as its worst defect, an item as the mean of its elements."""
    elements: dict[int, dict[str, float]] = defaultdict(dict)
    left_out: dict[int, set[str]] = defaultdict(set)
    for defect in defects:
        score = element_index(defect.degree, defect.extent, defect.relevancy, p)
        if score is None:
            left_out[defect.item].add(defect.place)
        else:
            elements[defect.item][defect.place] = min(score, elements[defect.item].get(defect.place, 100.0))
    items = []
    for item, weight in p.item_weights:
        scores = list(elements[item].values())
        listed = len(left_out[item] | set(elements[item]))
        sound = max(_expected_elements(item, spans, over_water) - listed, 0) if defects_only else 0
        if scores or sound:
            items.append(
                ItemIndex(item, weight, len(scores), sound, (sum(scores) + 100 * sound) / (len(scores) + sound))
            )

    def weighted(chosen: list[ItemIndex]) -> float | None:
        return sum(i.index * i.weight for i in chosen) / sum(i.weight for i in chosen) if chosen else None

    return Indices(weighted(items), weighted([i for i in items if i.item in SCOUR_ITEMS]), tuple(items))
