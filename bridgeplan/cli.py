"""The `bridgeplan` command."""

import io
import os
import secrets
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

_STORE_NOTHING = {"optimize", "help", "--help", "-h"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeplan.settings")
    if len(sys.argv) < 2 or sys.argv[1] in _STORE_NOTHING:
        # With a key at hand, the settings have no reason to create the home folder.
        os.environ.setdefault("SECRET_KEY", secrets.token_urlsafe(50))
    try:
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        sys.exit(f"Error: {error}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may have no Chinese
    execute_from_command_line(["bridgeplan", *sys.argv[1:]])
