"""The Celery application. Its one task runs a job row; each app's `tasks` module says how."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeplan.settings")

app = Celery("bridgeplan", include=["bridgeplan.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
