from dataclasses import asdict
from typing import Any

from django.core.management import CommandParser

from bridgeplan.commands import ProductCommand
from bridges.models import District
from strategies import backtest_wording, engine_input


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
        lines = [backtest_wording.scope(district, result), *backtest_wording.scores(result)]
        self.stdout.write("\n".join([*lines, backtest_wording.verdict(result)]))
