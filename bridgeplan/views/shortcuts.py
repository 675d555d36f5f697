"""The two shapes that most views share: a form that saves, and a button that acts."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bridgeplan.refusals import REFUSALS, explain


def posted(request: HttpRequest) -> Any:
    """A form's data: None on the first visit."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest, form: BaseForm, save: Callable[[], str], template: str = "form.html", /, **context: Any
) -> HttpResponse:
    """`save` returns where to go next. If it refuses, the form comes back with all that was typed."""
    if form.is_valid():
        try:
            address = save()
        except REFUSALS as refusal:
            form.add_error(None, explain(refusal))
        else:
            if note := context.get("saved", _("Saved.")):
                messages.success(request, note)
            return redirect(address)
    return render(request, template, {"form": form, **context})


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except REFUSALS as refusal:
        messages.error(request, explain(refusal))
