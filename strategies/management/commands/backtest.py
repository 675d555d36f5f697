from dataclasses import asdict
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeplan.commands import ProductCommand
from bridges.models import District
from strategies import engine_input


class Command(ProductCommand):
    help = "Fit the CI forecast on a district's inspections up to a year, and score it on the later ones."
    has_json = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--district", required=True)
        parser.add_argument("--until", required=True, type=int, metavar="YEAR", help="the last year that the fit sees")

    def handle(self, *args: Any, until: int, json: bool, **options: Any) -> None:
        district = District.named(options["district"])
        inputs = engine_input.snapshot(district).inputs
        from analysis.ageing.backtest import backtest  # it loads the compiler

        result = backtest(engine_input.records_to_learn_from(inputs), inputs.parameters, until)
        if json:
            self.print_json({"bridges": len(result.forecasts), "synthetic": district.is_sample, **asdict(result)})
            return
        scope = _("%(district)s: %(count)s bridges, forecast %(years)s years ahead on average.")
        errors = _("Mean absolute error in CI: forecast %(forecast)s, straight line %(line)s, no change %(same)s.")
        self.stdout.write(
            scope % {"district": district, "count": f"{len(result.forecasts):,}", "years": f"{result.years_ahead:.1f}"}
        )
        self.stdout.write(
            errors
            % {
                "forecast": f"{result.error:.2f}",
                "line": f"{result.straight_line_error:.2f}",
                "same": f"{result.no_change_error:.2f}",
            }
        )
        self.stdout.write(
            _("The band, meant for nine readings in ten, holds %(share)s.") % {"share": f"{result.coverage:.0%}"}
        )
