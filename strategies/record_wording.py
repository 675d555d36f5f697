"""In users' words, what the plan with treatments assumes when it reads the records."""

from django.utils.translation import gettext_lazy as _

RULES = {
    "typical_of_district": _("typical of the district's inspected bridges of that age"),
    "typical": _("typical of maintained bridges of that age"),
    "exposed_foundation": _("from the recorded exposed foundation"),
    "taken_as_sound": _("taken as sound, as the inspection lists defects only"),
    "carried_forward": _("the earlier or typical index, less what serious new defects take"),
    "taken_as_mended": _("taken as mended, as the recorded work has no amount"),
    "bought_by_work": _("what the amount of the recorded work can buy"),
    "uncosted_work": _("the default gain, as the recorded work has no amount"),
    "priced_by_rating": _("by D and E, for want of a quantity with a unit price"),
    "by_code_year": _("from the design value and the year of the seismic code"),
    "by_year_built": _("from the design value and the seismic code of the year built"),
    "retrofitted": _("to today's code, as a seismic retrofit is recorded"),
}
FIELDS = {
    "unrated_elements": _("elements not rated"),
    "mended_defects": _("defects closed by recorded work"),
    "ci_gain": _("CI given back by recorded work"),
    "ssi_gain": _("SSI given back by recorded work"),
    "defect_cost": _("cost of defects (NT$)"),
    "rejected_ratings": _("rejected ratings"),
    "age_years": _("age (years)"),
}
