"""Accounts."""

from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeplan.models import Change, Role, Token, User


def _audited(user: User) -> dict[str, Any]:
    values = {name: getattr(user, name) for name in ("username", "full_name", "role", "all_districts", "is_active")}
    return {**values, "districts": ", ".join(user.districts.values_list("name", flat=True))}


class UserForm(forms.ModelForm):
    new_password = forms.CharField(
        label=_("New password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("At least 10 characters. For an existing user, leave it empty to keep the present one."),
    )

    class Meta:
        model = User
        fields = ["username", "full_name", "role", "all_districts", "districts", "is_active"]
        widgets = {"districts": forms.CheckboxSelectMultiple}
        labels = {"is_active": _("May sign in")}
        help_texts = {"is_active": "", "username": ""}

    def __init__(self, *args: Any, editor: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.editor = editor
        self.before = _audited(self.instance) if self.instance.pk else {}
        self.fields["new_password"].required = not self.instance.pk
        districts: Any = self.fields["districts"]
        districts.queryset = districts.queryset.visible_to(editor)
        if not editor.all_districts:
            del self.fields["all_districts"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        super().clean()
        if not values.get("all_districts") and not values.get("districts"):
            self.add_error("districts", gettext("Choose at least one district."))
        loses_reach = self.editor.all_districts and not values.get("all_districts")
        if self.instance.pk == self.editor.pk and (
            values.get("role") != Role.ADMINISTRATOR or not values.get("is_active") or loses_reach
        ):
            raise forms.ValidationError(gettext("You cannot take away your own rights. Ask another administrator."))
        return values

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            password_validation.validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return str(password)

    def save(self, commit: bool = True) -> User:
        if password := self.cleaned_data["new_password"]:
            self.instance.set_password(password)
        with transaction.atomic():
            user: User = super().save()
            user.is_demo = user.is_demo or (self.editor.is_demo and not self.before)  # what the demo makes stays in it
            user.save(update_fields=["is_demo"])
            action = Change.Action.UPDATED if self.before else Change.Action.CREATED
            Change.of(
                self.editor, user, action, self.before, {**_audited(user), **({"password": "•••"} if password else {})}
            ).save()
        return user


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name"]
