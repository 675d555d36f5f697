"""The characters that stand for treatments in the matrix, so that it can be read in black and white."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import NamedTuple

from django.utils.translation import gettext as _

from analysis.treatments.catalogue import STANDARD, Treatment
from strategies.work_wording import treatment_names

CONTINUES = "→"
WAITS = "!"
EMERGENCY = "×"


class LegendEntry(NamedTuple):
    mark: str
    meaning: str
    css: str


def treatment_marks(treatments: Mapping[str, Treatment]) -> dict[str, str]:
    """A letter for each. One that the district named takes the first letter of its name that is still free."""
    # One character for each standard treatment, in their order: Defects, Repair, Scour, Quake, New bridge.
    standard = dict(zip(STANDARD, _("DRSQN"), strict=True))
    marks = {key: mark for key, mark in standard.items() if key in treatments and not treatments[key].name}
    for key, treatment in treatments.items():
        if key not in marks:
            letters = treatment.name.upper() + ascii_uppercase
            marks[key] = next(letter for letter in letters if letter.isalpha() and letter not in marks.values())
    return {key: marks[key] for key in treatments}


def treatment_tints(treatments: Mapping[str, Treatment]) -> dict[str, str]:
    """Style classes. A district's own treatments share one."""
    return {key: f"is-{key}" if key in STANDARD else "is-own" for key in treatments}


def treatment_legend(treatments: Mapping[str, Treatment]) -> list[LegendEntry]:
    marks = treatment_marks(treatments)
    tints = treatment_tints(treatments)
    return [LegendEntry(marks[key], name, tints[key]) for key, name in treatment_names(treatments).items()]


def legend(treatments: Mapping[str, Treatment]) -> list[LegendEntry]:
    return [
        *treatment_legend(treatments),
        LegendEntry(CONTINUES, _("A large job continues"), ""),
        LegendEntry(WAITS, _("Mandatory work waits"), "overdue"),
        LegendEntry(EMERGENCY, _("Unfunded: the year of its emergency"), "emergency"),
    ]
