import os
import warnings
from typing import Any

from celery.exceptions import SecurityWarning

from bridgeplan.celery import app
from bridgeplan.commands import ProductCommand


class Command(ProductCommand):
    help = "Run a Celery worker. It takes one job at a time and gives it all the cores; start more for more jobs."

    def handle(self, *args: Any, **options: Any) -> None:
        os.nice(10)  # pages come first on a shared machine
        warnings.simplefilter("ignore", SecurityWarning)  # it is about pickled messages as root, and ours are JSON
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel", "WARNING"]
        app.start(["--quiet", "--skip-checks", "worker", "--pool", "solo", "--concurrency", "1", *quiet])
