"""One form for all the model's parameters, built from the engine's own rules."""

import csv
import unicodedata
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.parameter_rules import ASSUMED, ParameterError, Rule
from analysis.parameters import CODE, COST_INDEX, RULES, preset
from bridgeplan import formats
from bridges.models.district import Preset
from strategies import catalogue_wording
from strategies.forms.parameter_labels import CHOICES, COLUMNS, GROUPS, LABELS, UNITS

# The plan model follows the preset, and the catalogue has a page of its own.
EDITED = {name: rule for name, rule in RULES.items() if name not in ("plan_model", "treatments")}


def _cell_text(cell: str | float) -> str:
    if not isinstance(cell, str):
        return f"{cell:.12g}"
    return '"' + cell.replace('"', '""') + '"' if "," in cell or '"' in cell else cell


def table_text(rows: Any) -> str:
    return "\n".join(", ".join(map(_cell_text, row)) for row in rows)


def shown(name: str, value: Any) -> str:
    if name == "treatments":
        return catalogue_wording.in_words(value)
    kind = RULES[name].kind
    return (
        table_text(value).replace("\n", "; ")
        if kind == "table"
        else str(CHOICES[value])
        if kind == "choice"
        else formats.plain(value)
    )


def source_of(rule: Rule) -> str:
    named = {
        ASSUMED: gettext("assumed"),
        CODE: gettext("building seismic code"),
        COST_INDEX: gettext("the national construction cost index"),
    }
    return named.get(rule.source) or gettext("report %(section)s") % {"section": rule.source}


class TableField(forms.CharField):
    """A row a line, so that a block can be pasted from a spreadsheet."""

    def __init__(self, rule: Rule, **options: Any) -> None:
        super().__init__(
            widget=forms.Textarea({"rows": 7, "spellcheck": "false", "wrap": "off"}), required=False, **options
        )
        self.rule = rule

    def prepare_value(self, value: Any) -> Any:
        return value if value is None or isinstance(value, str) else table_text(value)

    def _split(self, line: str) -> list[str]:
        if len(pasted := line.split("\t")) == len(self.rule.columns):
            return pasted
        try:
            return next(csv.reader([line.strip().replace("\t", ",")], skipinitialspace=True))
        except csv.Error:
            return [line]  # the rule then names the row

    def clean(self, value: Any) -> Any:
        texts = {position for position, column in enumerate(self.rule.columns) if column.kind == "text"}

        def cell(position: int, text: str) -> Any:
            try:
                return text if position in texts else float(text)
            except ValueError:
                return text  # the rule then names it

        lines = [line for line in unicodedata.normalize("NFKC", super().clean(value)).splitlines() if line.strip()]
        return [[cell(i, text.strip()) for i, text in enumerate(self._split(line))] for line in lines]


def _field(name: str, rule: Rule, default: Any) -> forms.Field:
    facts = [UNITS.get(rule.unit, rule.unit), source_of(rule)]
    if rule.kind == "table":
        facts[0] = ", ".join(str(COLUMNS.get(column.name, column.name)) for column in rule.columns)
    elif rule.kind != "choice":
        facts.append(gettext("default %(value)s") % {"value": shown(name, default)})
    options: dict[str, Any] = {"label": LABELS[name], "help_text": " · ".join(str(fact) for fact in facts if fact)}
    if rule.kind == "table":
        return TableField(rule, **options)
    if rule.kind == "flag":
        return forms.BooleanField(required=False, **options)
    if rule.kind == "choice":
        return forms.ChoiceField(choices=[(choice, CHOICES[choice]) for choice in rule.choices], **options)
    number: Any = forms.IntegerField if rule.kind == "integer" else forms.FloatField
    return number(min_value=rule.low, max_value=rule.high, **options)


class ParametersForm(forms.Form):
    """Only what differs from the preset is kept, so another preset brings its own values for the rest."""

    seen = forms.CharField(widget=forms.HiddenInput, strip=False)
    preset = forms.ChoiceField(label=_("Preset"), choices=Preset, help_text=_("Values that you have changed are kept."))
    reset = forms.BooleanField(
        label=_("Put every value back to the preset's"),
        required=False,
        help_text=_("The catalogue of treatments stays as it is."),
    )

    def __init__(
        self, data: Any, preset_name: str, changes: dict[str, Any], seen: Any, own_defaults: Any = None
    ) -> None:
        self.own_defaults = own_defaults or {}
        self.catalogue = {name: value for name, value in changes.items() if name == "treatments"}
        self.defaults = preset(preset_name, self.own_defaults).as_dict()
        present = preset(preset_name, {**self.own_defaults, **changes}).as_dict()
        super().__init__(data, initial={**present, "preset": preset_name, "seen": seen})
        for name, rule in EDITED.items():
            self.fields[name] = _field(name, rule, self.defaults[name])
            if present[name] != self.defaults[name]:
                self.fields[name].widget.attrs["class"] = "changed"

    def groups(self) -> list[tuple[Any, list[Any]]]:
        named = [(title, [self[name] for name in names if name in EDITED]) for title, names in GROUPS.items()]
        return [(_("Preset"), [self["preset"], self["reset"]]), *named]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        self.changes: dict[str, Any] = dict(self.catalogue)
        if self.errors or values["reset"]:
            return values
        try:
            cleaned = {name: rule.clean(name, values[name]) for name, rule in EDITED.items()}
            self.changes |= {name: value for name, value in cleaned.items() if value != self.defaults[name]}
            preset(values["preset"], {**self.own_defaults, **self.changes})
        except ParameterError as error:
            details = {key: LABELS[str(value)] if key == "other" else value for key, value in error.details.items()}
            self.add_error(error.name, gettext(error.template) % details)
        return values
