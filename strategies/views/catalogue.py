"""A district's catalogue of treatments, which its managers edit."""

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.treatments.catalogue import MOST_ROWS
from bridgeplan.access import Request, fetch
from bridgeplan.models import Role
from bridgeplan.views.shortcuts import form_page, posted
from bridges.models import District
from strategies import catalogue_wording
from strategies.forms.catalogue import CatalogueForm
from strategies.work_wording import treatment_name


def catalogue(request: Request, pk: int) -> HttpResponse:
    district = fetch(request, District, pk, Role.MANAGER if request.method == "POST" else Role.STAFF)
    form = CatalogueForm(posted(request), district)

    def save() -> str:
        district.set_parameters(request.user, district.preset, form.changed_parameters(), form.cleaned_data["seen"])
        return reverse("catalogue", args=[pk])

    context = {
        "title": f"{district} {_('Catalogue of treatments')}",
        "district": district,
        "menu": "catalogue",
        "read_only": not request.user.is_manager,
        "is_used": district.edited_parameters().plan_model == "treatments",
        "most_rows": MOST_ROWS,
        "headings": catalogue_wording.HEADINGS.values(),
        "effects": [(treatment_name(key, form.shown), effect) for key, effect in catalogue_wording.EFFECTS.items()],
    }
    return form_page(request, form, save, "plans/catalogue.html", **context)
