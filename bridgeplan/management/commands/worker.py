import os
from typing import Any

from bridgeplan.celery import app
from bridgeplan.commands import ProductCommand


class Command(ProductCommand):
    help = "Run a Celery worker. It takes one job at a time and gives it all the cores; start more for more jobs."

    def handle(self, *args: Any, **options: Any) -> None:
        os.nice(10)  # pages come first on a shared machine
        os.environ["C_FORCE_ROOT"] = "1"  # Celery's warning is about pickled messages, and ours are JSON
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel", "WARNING"]
        app.start(["--quiet", "--skip-checks", "worker", "--pool", "solo", "--concurrency", "1", *quiet])
