"""Point out the active faults that would shake no bridge, or would shake them twice."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from analysis.seismic.faults import fault_key
from bridgeplan.refusals import Refusal
from bridges.models import District


def check_faults(district: District, faults: list[dict[str, Any]]) -> list[str]:
    spellings = Counter(fault_key(fault["name"]) for fault in faults)
    if twice := [fault["name"] for fault in faults if spellings[fault_key(fault["name"])] > 1]:
        raise Refusal(_("These are names of one fault: %(names)s. Use one of them.") % {"names": ", ".join(twice)})
    names = []
    if district.pk:
        names += [point["name"] for point in district.table("faults")]
        names += [
            name for pair in district.bridges.values_list("nearest_fault", "nearest_class1_fault") for name in pair
        ]
    located = set(map(fault_key, names))
    if lost := [fault["name"] for fault in faults if fault_key(fault["name"]) not in located]:
        message = _("These faults have no trace, and no bridge names them, so they shake no bridge yet: %(names)s")
        return [message % {"names": ", ".join(lost)}]
    return []
