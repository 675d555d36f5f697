from typing import Any

from django.core.management import CommandParser

from bridgeplan import spreadsheets
from bridgeplan.commands import ProductCommand, format_of, write_file
from bridges.exporting import records_table
from bridges.importing.schema import all_kinds
from bridges.models import District


class Command(ProductCommand):
    help = "Write records as CSV or XLSX, in a form that imports again unchanged."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--kind", required=True, choices=[k.name for k in all_kinds().values() if k.is_table])
        parser.add_argument("--output", required=True, metavar="FILE")
        parser.add_argument("--district", help="default: all districts")

    def handle(self, *args: Any, kind: str, output: str, district: str | None, **options: Any) -> None:
        ending = format_of(output, ("csv", "xlsx"))
        districts = [District.named(district)] if district else list(District.objects.all())
        write_file(output, spreadsheets.render(records_table(all_kinds()[kind], districts), ending))
