from django.utils.translation import gettext_lazy as _

from bridges.import_kinds import BRIDGES
from studies.inspection import inputs, results, sample, wording
from studies.inspection.forms import Settings
from studies.inspection.kinds import ASSETS
from studies.inspection.pages import asset, calendar, checks, estimate, plan
from studies.registry import Page, Study

STUDY = Study(
    name="inspection",
    label=_("Inspection intervals"),
    purpose=_("How often and how thoroughly to inspect each dam or bridge, within a yearly budget."),
    kinds=(ASSETS, BRIDGES),
    form=Settings,
    stages={
        "plan": _("Choose the intervals"),
        "genetic": _("Genetic algorithm"),
        "calendar": _("Inspection calendar"),
        "network": _("Train the neural network"),
        "simulation": _("Simulate the inspections"),
    },
    gather=inputs.gather,
    compute=results.compute,
    summary=results.summary,
    headline=wording.headline,
    pages={
        "plan": Page(_("Inspection plan"), plan.view),
        "asset": Page(_("One asset"), asset.view),
        "calendar": Page(_("Inspection calendar"), calendar.view),
        "estimate": Page(_("Estimate for a new asset"), estimate.view),
        "methods": Page(_("Methods compared"), checks.methods),
        "simulation": Page(_("Check by simulation"), checks.simulation),
    },
    load_sample=sample.load,
)
STUDIES = (STUDY,)
