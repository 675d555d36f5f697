from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeplan import backup
from bridgeplan.commands import ProductCommand, replacing


class Command(ProductCommand):
    help = "Write everything stored to one file. Safe while the product runs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        with replacing(file) as draft:
            rows = backup.write(draft)
            draft.chmod(0o600)  # it holds the password hashes
        self.stdout.write(_("%(rows)s rows were written to %(name)s.") % {"rows": f"{rows:,}", "name": file})
