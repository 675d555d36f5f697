"""Two studies on the same records: the risk with its ranking, and one earthquake."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeplan import formats
from bridges.import_kinds import ACTIVE_FAULTS, BRIDGES
from bridges.models import District
from studies.registry import Json, Page, Progress, Study
from studies.retrofit import gathering, maps, pages, risk_pages, sample, scenario_pages, wording
from studies.retrofit.forms import RiskSettings, ScenarioSettings
from studies.retrofit.kinds import FAULTS, NETWORK_KINDS
from studies.samples import sample_district

_VALUES = Page(_("Values used"), pages.values)


def load_sample() -> District:
    kinds = {kind.name: kind for kind in gathering.TABLE_KINDS}
    return sample_district(sample.NAME, lambda: [(kinds[name], rows) for name, rows in sample.tables().items()])


def _assess(inputs: Json, settings: Json, progress: Progress) -> Json:
    from studies.retrofit.results import risk_result  # it loads the compiler

    return risk_result(inputs, settings, progress)


def _shake(inputs: Json, settings: Json, progress: Progress) -> Json:
    from studies.retrofit.results import scenario_result

    return scenario_result(inputs, settings, progress)


def _risk_summary(result: Json) -> Json:
    best = result["programme"]["best"]
    return {**result["network"], "programme_cost": best["cost"], "programme_annual_saving": best["annual_saving"]}


def _risk_headline(summary: Json) -> str:
    return gettext("Annual loss %(loss)s; retrofits for %(cost)s save %(saving)s a year") % {
        "loss": formats.money(summary["annual_loss_before"]),
        "cost": formats.money(summary["programme_cost"]),
        "saving": formats.money(summary["programme_annual_saving"]),
    }


def _scenario_headline(summary: Json) -> str:
    return gettext("%(earthquake)s: loss %(loss)s") % {
        "earthquake": wording.earthquake_in_words(summary["earthquake"]),
        "loss": formats.money(summary["structural_loss"] + summary["interruption_loss"]),
    }


RISK = Study(
    name="retrofit",
    label=_("Seismic risk and retrofit"),
    purpose=_(
        "What earthquakes cost a year, which bridges to strengthen first, and the best use of a retrofit budget."
    ),
    kinds=(BRIDGES, *NETWORK_KINDS, FAULTS, ACTIVE_FAULTS),
    form=RiskSettings,
    stages={"network": _("Build the network"), "events": _("Losses by event"), "programme": _("Choose the retrofits")},
    gather=lambda district, settings: gathering.of_district(district),
    compute=_assess,
    summary=_risk_summary,
    headline=_risk_headline,
    pages={
        "ranking": Page(_("Retrofit ranking"), risk_pages.ranking),
        "programme": Page(_("Retrofit programme"), risk_pages.programme),
        "sections": Page(_("Annual loss by section"), risk_pages.groups),
        "exceedance": Page(_("Loss exceedance curve"), risk_pages.exceedance),
        "liquefaction": Page(_("Liquefaction"), risk_pages.liquefaction),
        "map": Page(_("Map"), risk_pages.rank_map),
        "values": _VALUES,
    },
    load_sample=load_sample,
)

SCENARIO = Study(
    name="earthquake",
    label=_("Earthquake scenario"),
    purpose=_("What one earthquake would damage, which lines it would close, and what it would cost."),
    kinds=(BRIDGES, *NETWORK_KINDS, FAULTS),
    form=ScenarioSettings,
    stages={"network": _("Build the network"), "shaking": _("Shaking and damage")},
    gather=lambda district, settings: gathering.with_trace(gathering.of_district(district), settings),
    compute=_shake,
    summary=lambda result: {**result["network"], "earthquake": result["earthquake"]},
    headline=_scenario_headline,
    pages={
        "bridges": Page(_("Damage to bridges"), scenario_pages.bridges),
        "sections": Page(_("Closed sections"), scenario_pages.sections),
        "matrix": Page(_("Closure between stations"), scenario_pages.matrix),
        "values": _VALUES,
    },
    load_sample=load_sample,
    template="studies/retrofit/scenario.html",
    context=maps.for_choosing,
)

STUDIES = (RISK, SCENARIO)
