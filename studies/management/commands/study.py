from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeplan.commands import ProductCommand
from bridgeplan.refusals import Refusal
from bridges.models import District
from studies.models import StudyRun
from studies.registry import Json, Study, modules
from studies.tasks import perform


class Command(ProductCommand):
    """Each study's `command` module has NAME, HELP, `add_arguments(parser)` and `handle(command, **options)`."""

    help = "Run a companion study on files, on a district's records or on its synthetic sample."
    needs_database = False  # files need none

    def add_arguments(self, parser: CommandParser) -> None:
        studies = parser.add_subparsers(dest="study", required=True)
        for module in modules("command"):
            own = studies.add_parser(module.NAME, help=module.HELP, description=module.HELP)
            module.add_arguments(own)
            own.add_argument("--sample", action="store_true", help="study the synthetic sample")
            own.add_argument("--district", help="study a district's records, and store the run")
            own.add_argument("--set", action="append", default=[], metavar="SETTING=VALUE", help="change a setting")
            own.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *args: Any, study: str, **options: Any) -> None:
        self.options = options
        next(module for module in modules("command") if study == module.NAME).handle(self, **options)

    def settings_for(self, study: Study, **flags: Any) -> Json:
        """The defaults, changed by `--set` and by those of the flags that were given."""
        pairs = [pair.partition("=") for pair in self.options["set"]]
        if bare := [name for name, equals, _value in pairs if not equals]:
            raise Refusal(_("--set needs FIELD=VALUE, not %(text)s.") % {"text": repr(bare[0])})
        given = {name: value for name, value in flags.items() if value is not None}
        return study.form.settle({**{name.strip(): value for name, _equals, value in pairs}, **given})

    def uses_files(self, files: Any) -> bool:
        if sum(map(bool, (files, self.options["sample"], self.options["district"]))) != 1:
            raise Refusal(_("Give files, --district or --sample, and only one of the three."))
        return bool(files)

    def progress(self, stage: str, done: float) -> None:
        """A study takes seconds."""

    def run_stored(self, study: Study, settings: Json) -> StudyRun:
        """On the district or the sample that the flags name."""
        self.prepare_database()
        district = study.load_sample() if self.options["sample"] else District.named(self.options["district"])
        if district.is_sample:
            self.note(_("Synthetic sample data. None of it exists."))
        run = perform(study, district, settings, self.progress)
        run.save()
        return run
