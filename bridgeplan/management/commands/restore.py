from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeplan import backup, folders
from bridgeplan.commands import ProductCommand, reading


class Command(ProductCommand):
    help = "Load a backup into an empty database, SQLite or PostgreSQL."
    needs_database = False  # it builds the schema that the backup was made under

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        folders.ensure(settings.BRIDGEPLAN_HOME)
        with reading(file):
            rows = backup.restore(Path(file))
        self.stdout.write(_("%(rows)s rows were restored.") % {"rows": f"{rows:,}"})
