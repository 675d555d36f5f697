from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from analysis.errors import InputError
from bridgeplan.commands import ProductCommand
from bridgeplan.refusals import Refusal, explain
from bridges.models import District


class Command(ProductCommand):
    help = "Refit the flood table from a district's SSI readings and its imported flood records (--kind floods)."
    has_json = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--district", required=True)
        parser.add_argument("--save", action="store_true", help="put the fitted rows in the district's parameters")

    def handle(self, *args: Any, save: bool, json: bool, **options: Any) -> None:
        from analysis.flood import fit_drops  # these load the compiler
        from strategies.flood_fit import observed_drops

        district = District.named(options["district"])
        fitted: dict[str, dict[str, Any]] = {}
        for basin, pairs in observed_drops(district).items():
            try:
                fitted[basin] = {
                    "drops": fit_drops([p for p, _d in pairs], [d for _p, d in pairs]),
                    "pairs": len(pairs),
                }
            except InputError as error:
                self.note(f"{basin}: {explain(error)}")
        if not fitted:
            raise Refusal(_("No basin has enough flood records with SSI readings before and after them."))
        if save:
            rows = {row[0]: row for row in district.edited_parameters().flood_drops}
            rows.update({basin: (basin, *fit["drops"]) for basin, fit in fitted.items()})
            changes = {**district.changed_parameters, "flood_drops": list(rows.values())}
            district.set_parameters(None, district.preset, changes, district.parameter_state)
        if json:
            self.print_json({"basins": fitted, "saved": save})
            return
        for basin, fit in fitted.items():
            self.stdout.write(f"{basin} {fit['drops']} n={fit['pairs']}")
        self.stdout.write(_("Saved.") if save else _("This was a dry run: nothing was changed."))
