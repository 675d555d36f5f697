from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeplan.refusals import Refusal
from bridges.models import District
from studies.mains import evidence_pages, function_pages, map_page, plan_pages, wording
from studies.mains.forms import MainsSettings
from studies.mains.kinds import KINDS
from studies.registry import Json, Page, Progress, Study
from studies.samples import sample_district

SAMPLE_NAME = "範例自來水營運所"


def _gather(district: District, settings: Json) -> Json:
    inputs = {table: district.table(kind.name) for table, kind in KINDS.items()}
    if not inputs["mains"] or not inputs["breaks"]:
        raise Refusal(gettext("Import the water mains and their breaks first."))
    return inputs


def _compute(inputs: Json, settings: Json, progress: Progress) -> Json:
    from threadpoolctl import threadpool_limits

    from studies.mains.compute import compute  # it loads SciPy and HiGHS

    with threadpool_limits(1):  # on arrays this small, threads only wait for each other
        return compute(inputs, settings, progress)


def _load_sample() -> District:
    from studies.mains.sample import tables

    return sample_district(SAMPLE_NAME, lambda: [(KINDS[table], rows) for table, rows in tables().items()])


STUDY = Study(
    name="mains",
    label=_("Water main replacement"),
    purpose=_("Which mains to replace, within a share of the network or a budget, to stop the most leakage."),
    kinds=tuple(KINDS.values()),
    form=MainsSettings,
    stages={"fit": _("Fit the rates and choose"), "backtest": _("Back-test")},
    gather=_gather,
    compute=_compute,
    summary=lambda result: {key: result[key] for key in ("selected_count", "length_m", "length_share", "cost_ntd")},
    headline=wording.headline,
    pages={
        "list": Page(_("Replacement list"), plan_pages.replacement_list),
        "map": Page(_("Network map"), map_page.network_map),
        "repeats": Page(_("Repeat breaks"), plan_pages.repeats),
        "connectivity": Page(_("Connectivity"), evidence_pages.connectivity),
        "rates": Page(_("Break rates"), function_pages.rates),
        "zones": Page(_("Earthquake zones"), evidence_pages.zones),
        "comparison": Page(_("Functions compared"), function_pages.comparison),
        "backtest": Page(_("Back-test"), function_pages.backtest),
        "left-out": Page(_("Records left out"), evidence_pages.left_out),
    },
    load_sample=_load_sample,
)
STUDIES = (STUDY,)
