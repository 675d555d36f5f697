from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeplan.models import User
from bridges.models.district import District


class ImportQuerySet(models.QuerySet["Import"]):
    def visible_to(self, user: User) -> "ImportQuerySet":
        """A file shows its rows. Only its sender sees it, and those who see every district that it changed."""
        if user.all_districts:
            return self.all()
        beyond = District.objects.exclude(pk__in=user.districts.values("pk"))
        mine = models.Q(created_by=user) | models.Q(pk__in=Import.objects.filter(districts__in=user.districts.all()))
        return self.filter(mine).exclude(districts__in=beyond)


class Import(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Not yet imported")
        APPLIED = "applied", _("Imported")
        UNDONE = "undone", _("Undone")

    kind = models.CharField(max_length=30)
    file_name = models.CharField(max_length=255)
    size = models.BigIntegerField(default=0)
    district_name = models.CharField(max_length=100, blank=True)  # for rows that name none
    mapping = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    report = models.JSONField(default=dict)  # what was recognized, and what was or would be changed
    districts = models.ManyToManyField(District, related_name="imports")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = ImportQuerySet.as_manager()

    class Meta:
        verbose_name = _("import")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def subject(self) -> str:
        return f"import:{self.pk}"


class ImportFile(models.Model):
    """In the database, since the web server and the worker may share no disk."""

    upload = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="file")
    content = models.BinaryField()
    rejected_csv = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return str(self.upload)


class SavedMapping(models.Model):
    kind = models.CharField(max_length=30)
    name = models.CharField(_("name"), max_length=100)
    created_by = models.ForeignKey(User, models.CASCADE, null=True)  # without one, it is everyone's
    headers = models.CharField(max_length=64)  # a digest of the header row that it was made for
    mapping = models.JSONField()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def usable_by(cls, user: User | None, kind: str) -> "models.QuerySet[SavedMapping]":
        saved = cls.objects.filter(kind=kind)
        return saved.filter(models.Q(created_by=user) | models.Q(created_by=None)) if user else saved
