"""A study's settings: one form checks them for the page, the API and the command line."""

from typing import Any, Self

from django import forms
from django.utils.translation import gettext as _

from bridgeplan.refusals import Refusal


class SettingsForm(forms.Form):
    """A field's `initial` is its default. Cleaned values must be JSON, and must pass the form again."""

    sections: tuple[tuple[Any, tuple[str, ...]], ...] = ()  # a heading and its fields; only the first starts open

    def groups(self) -> list[tuple[Any, list[Any]]]:
        sections = self.sections or ((_("Settings"), tuple(self.fields)),)
        return [(heading, [self[name] for name in names]) for heading, names in sections]

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        return {name: field.initial for name, field in cls().fields.items()}

    @classmethod
    def settle(cls: type[Self], given: dict[str, Any]) -> dict[str, Any]:
        """The defaults with these changes, or a refusal that names the setting."""
        defaults = cls.defaults()
        if unknown := sorted(set(given) - set(defaults)):
            message = _("There is no setting named %(name)s. Known: %(known)s.")
            raise Refusal(message % {"name": unknown[0], "known": ", ".join(defaults)})
        if nested := [name for name, value in given.items() if isinstance(value, dict | list)]:
            raise Refusal(_("The setting %(name)s must be a single value.") % {"name": nested[0]})
        form = cls({**defaults, **given})
        for name, errors in form.errors.items():
            raise Refusal(f"{name}: {errors[0]}" if name in defaults else str(errors[0]))
        return dict(form.cleaned_data)
