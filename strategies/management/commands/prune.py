from datetime import datetime, timedelta
from typing import Any

from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import CommandParser
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeplan.commands import ProductCommand
from bridgeplan.models import Job
from bridgeplan.refusals import Refusal
from bridges.models import Import
from strategies.models import Plan, Run


def _in_use() -> set[int]:
    """Runs with a plan that is approved, current, the base of a scenario, or a scenario's latest."""
    latest: dict[tuple[Any, ...], int] = {}
    plans = Plan.objects.order_by("run__revision", "run_id")
    for run, *place in plans.values_list("run_id", "run__district", "run__scenario", "years"):
        latest[tuple(place)] = run
    held = plans.filter(approval__isnull=False) | plans.filter(scenarios__isnull=False)
    return {*latest.values(), *held.values_list("run_id", flat=True)}


def _old_study_runs(before: datetime) -> Any:
    """Each district keeps its latest run of each study. The model is looked up, since its app imports this one."""
    runs = apps.get_model("studies", "StudyRun")._default_manager
    latest = runs.order_by().values("district", "study").annotate(last=Max("pk")).values("last")
    return runs.filter(created_at__lt=before).exclude(pk__in=latest)


class Command(ProductCommand):
    help = (
        "Delete old runs that are neither approved nor in use, with old jobs, unconfirmed uploads and expired sign-ins."
    )
    has_json = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--days", type=int, default=90, help="keep everything younger than this (default: 90)")
        parser.add_argument("--dry-run", action="store_true")

    def handle(self, *args: Any, days: int, dry_run: bool, json: bool, **options: Any) -> None:
        if not 0 <= days <= 36500:
            raise Refusal(_("--days must be from 0 to 36500."))
        before = timezone.now() - timedelta(days=days)
        with transaction.atomic():
            doomed = sorted(set(Run.objects.filter(created_at__lt=before).values_list("pk", flat=True)) - _in_use())
            studies = sorted(_old_study_runs(before).values_list("pk", flat=True))
            if not dry_run:
                _old_study_runs(before).only("pk").delete()
                for run in doomed:
                    Run.objects.filter(pk=run).delete()
                Job.objects.filter(finished_at__lt=before).delete()
                Import.objects.filter(status=Import.Status.DRAFT, created_at__lt=before).delete()
                Session.objects.filter(expire_date__lt=timezone.now()).delete()
        if json:
            self.print_json({"runs": doomed, "study_runs": studies, "dry_run": dry_run})
            return
        self.stdout.write(_("Runs to delete: %(count)s.") % {"count": len(doomed) + len(studies)})
        self.stdout.write(_("This was a dry run: nothing was changed.") if dry_run else _("Done"))
