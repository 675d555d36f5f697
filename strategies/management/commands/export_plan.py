from typing import Any

from django.core.management import CommandParser
from django.utils import translation
from django.utils.translation import gettext as _

from bridgeplan import formats, spreadsheets
from bridgeplan.commands import ProductCommand, format_of, write_file
from bridgeplan.refusals import Refusal
from strategies.models import Plan
from strategies.treatment_matrix import matrix_of


class Command(ProductCommand):
    help = "Write a run's strategy matrix as PDF, XLSX or CSV, by the file's ending."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("run", type=int)
        parser.add_argument("--output", required=True, metavar="FILE")
        parser.add_argument("--years", type=int, help="which of the run's plans (default: the shortest)")
        parser.add_argument("--language", choices=["zh-hant", "en"], default="zh-hant")
        parser.add_argument("--marks", action="store_true", help="in a PDF, marks in place of amounts")

    def handle(self, *args: Any, run: int, output: str, years: int | None, language: str, **options: Any) -> None:
        ending = format_of(output, ("pdf", "xlsx", "csv"))
        plans = {plan.years: plan for plan in Plan.objects.with_run().filter(run=run)}
        if not plans:
            raise Refusal(_("There is no run %(number)s.") % {"number": run})
        if years and years not in plans:
            message = _("That run has plans of %(known)s years, and none of %(years)s.")
            raise Refusal(message % {"known": ", ".join(map(str, plans)), "years": years})
        with translation.override(language), formats.calendar("western" if language == "en" else "roc"):
            matrix = matrix_of(plans[years or min(plans)], amounts=not options["marks"], ending=ending)
            content = spreadsheets.render(matrix.listing().table(), ending)
        write_file(output, content)
