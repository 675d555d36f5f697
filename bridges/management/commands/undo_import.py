from typing import Any

from django.core.management import CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeplan.commands import ProductCommand
from bridgeplan.refusals import Refusal
from bridges.importing import storing
from bridges.models import Import


class Command(ProductCommand):
    help = "Take back an import, unless its records have changed since."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", type=int)

    def handle(self, *args: Any, number: int, **options: Any) -> None:
        upload = Import.objects.filter(pk=number).first()
        if upload is None:
            raise Refusal(_("There is no import %(number)s.") % {"number": number})
        with transaction.atomic():
            storing.undo(upload, None)
        self.stdout.write(_("The import was undone."))
