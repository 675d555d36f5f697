from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class StrategiesConfig(AppConfig):
    name = "strategies"

    def ready(self) -> None:
        from bridgeplan.history import VALUE_LABELS
        from strategies.forms.parameter_labels import LABELS

        VALUE_LABELS.update(
            LABELS,
            preset=_("Preset"),
            budgets=_("Budgets"),
            changed_parameters=_("Parameters"),
            pins=_("Fixed and forbidden repairs"),
            run=_("Run"),
            years=_("Plan length"),
            objective=_("With the overdue penalty"),
        )
