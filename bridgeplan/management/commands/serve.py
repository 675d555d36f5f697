from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeplan import serving
from bridgeplan.commands import ProductCommand
from bridgeplan.models import User


class Command(ProductCommand):
    help = "Upgrade the database, then run the web server and, with the embedded broker, the worker."
    upgrades_database = True

    def add_arguments(self, parser: CommandParser) -> None:
        serving.add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        listener = serving.listen(host, port)
        if not User.objects.filter(is_demo=False, is_active=True).exists():
            self.note(_("Nobody can sign in yet. Make an administrator with `bridgeplan createsuperuser`."))
        if not settings.EMBEDDED_BROKER:
            self.note(_("Analyses need at least one `bridgeplan worker` on the same broker."))
        self.stdout.write(_("Serving at %(address)s") % {"address": serving.address_of(listener)})
        self.stdout.flush()
        serving.serve(listener, with_worker=settings.EMBEDDED_BROKER)
