"""Fields for the plan with treatments, filled from the columns that earlier imports kept unused.

The kept text stays in `extra`: nothing is lost, and an earlier import still finds the values that it left.
"""

from collections.abc import Iterator
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import migrations, models

from bridges.importing.kept_columns import reader

BATCH = 2000
# For each model: its kind of file, and its new fields with their blank values.
NEW_FIELDS: dict[str, tuple[str, dict[str, Any]]] = {
    "bridge": (
        "bridges",
        {
            "last_repair_method": "",
            "exposed_foundation": None,
            "seismic_code_year": None,
            "retrofit_cost": None,
            "nearest_fault": "",
            "fault_distance_m": None,
            "nearest_class1_fault": "",
            "class1_fault_distance_m": None,
            "girder_material": "",
        },
    ),
    "inspection": ("inspections", {"inspection_type": ""}),
    "rating": ("ratings", {"method": "", "quantity": None, "unit": ""}),
    "repair": ("repairs", {"scope": ""}),
}


def in_batches(rows: Any) -> Iterator[list[Any]]:
    last = 0
    while batch := list(rows.filter(pk__gt=last).order_by("pk")[:BATCH]):
        yield batch
        last = batch[-1].pk


def fill_records(model: Any, kind: str, blanks: dict[str, Any]) -> None:
    values_in = reader(kind, list(blanks))
    for batch in in_batches(model.objects.exclude(extra={})):
        filled = []
        for record in batch:
            if values := values_in(record.extra):
                vars(record).update(values)
                filled.append(record)
        model.objects.bulk_create(filled, update_conflicts=True, update_fields=list(blanks), unique_fields=["id"])


def extend_undo_log(changes: Any, kind: str, blanks: dict[str, Any]) -> None:
    """Undoing an import that changed a kept column must also take back the field that now holds it."""
    values_in = reader(kind, list(blanks))
    for batch in in_batches(changes.filter(import_id__isnull=False, after__has_key="extra")):
        for change in batch:
            before = {**blanks, **values_in(change.before.get("extra") or {})}
            after = {**blanks, **values_in(change.after["extra"])}
            if differing := [name for name in blanks if before[name] != after[name]]:
                change.before.update({name: before[name] for name in differing})
                change.after.update({name: after[name] for name in differing})
                change.save(update_fields=["before", "after"])


def type_inspections_by_their_ratings(apps: Any) -> None:
    values_in = reader("ratings", ["inspection_type"])
    ratings = apps.get_model("bridges", "Rating").objects.exclude(extra={}).order_by("pk")
    types: dict[int, tuple[str, int | None]] = {}
    for inspection_id, extra, import_id in ratings.values_list("inspection_id", "extra", "import_id").iterator(BATCH):
        if inspection_id not in types and (values := values_in(extra)):
            types[inspection_id] = values["inspection_type"], import_id
    untyped = apps.get_model("bridges", "Inspection").objects.filter(inspection_type="")
    changes = apps.get_model("bridgeplan", "Change").objects.filter(model="bridges.inspection", import_id__isnull=False)
    logged = {(change.object_id, change.import_id): change for change in changes.filter(after__has_key="scope")}
    for pk, (inspection_type, import_id) in types.items():
        if untyped.filter(pk=pk).update(inspection_type=inspection_type) and (change := logged.get((pk, import_id))):
            change.before["inspection_type"] = ""
            change.after["inspection_type"] = inspection_type
            change.save(update_fields=["before", "after"])


def use_kept_columns(apps: Any, schema_editor: Any) -> None:
    changes = apps.get_model("bridgeplan", "Change").objects
    for name, (kind, blanks) in NEW_FIELDS.items():
        fill_records(apps.get_model("bridges", name), kind, blanks)
        extend_undo_log(changes.filter(model=f"bridges.{name}"), kind, blanks)
    type_inspections_by_their_ratings(apps)
    if schema_editor.connection.vendor == "postgresql":
        # A restore runs every migration in one transaction, and a table with checks pending cannot be altered.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("bridgeplan", "0002_initial"),
        ("bridges", "0002_study_revision"),
    ]

    operations = [
        migrations.AlterField(
            model_name="district",
            name="preset",
            field=models.CharField(
                choices=[
                    ("recommended", "Recommended"),
                    ("single_repair", "One kind of repair"),
                    ("report", "As in the 2015 report"),
                ],
                default="recommended",
                max_length=20,
                verbose_name="preset",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="last_repair_method",
            field=models.CharField(blank=True, max_length=500, verbose_name="method of last repair"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="exposed_foundation",
            field=models.BooleanField(blank=True, null=True, verbose_name="exposed foundation"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="seismic_code_year",
            field=models.IntegerField(
                blank=True,
                null=True,
                validators=[MinValueValidator(1900), MaxValueValidator(2100)],
                verbose_name="year of the seismic code",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="retrofit_cost",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[MinValueValidator(0), MaxValueValidator(10000000000000.0)],
                verbose_name="retrofit cost (NT$)",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="girder_material",
            field=models.CharField(blank=True, max_length=100, verbose_name="girder material"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="nearest_fault",
            field=models.CharField(blank=True, max_length=100, verbose_name="nearest fault"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="fault_distance_m",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[MinValueValidator(0), MaxValueValidator(1000000.0)],
                verbose_name="distance to the nearest fault (m)",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="nearest_class1_fault",
            field=models.CharField(blank=True, max_length=100, verbose_name="nearest class 1 fault"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="class1_fault_distance_m",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[MinValueValidator(0), MaxValueValidator(1000000.0)],
                verbose_name="distance to the nearest class 1 fault (m)",
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="inspection_type",
            field=models.CharField(blank=True, max_length=100, verbose_name="type of inspection"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="rejected_ratings",
            field=models.IntegerField(
                blank=True,
                null=True,
                validators=[MinValueValidator(0), MaxValueValidator(10000000)],
                verbose_name="rejected ratings",
            ),
        ),
        migrations.AlterField(
            model_name="inspection",
            name="scope",
            field=models.CharField(
                blank=True,
                choices=[("complete", "Every element"), ("defects", "Defects only"), ("partial", "Part of the bridge")],
                max_length=10,
                verbose_name="ratings cover",
            ),
        ),
        migrations.AddField(
            model_name="rating",
            name="method",
            field=models.CharField(blank=True, max_length=200, verbose_name="method of repair"),
        ),
        migrations.AddField(
            model_name="rating",
            name="quantity",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[MinValueValidator(0), MaxValueValidator(10000000.0)],
                verbose_name="quantity",
            ),
        ),
        migrations.AddField(
            model_name="rating",
            name="unit",
            field=models.CharField(blank=True, max_length=20, verbose_name="unit of quantity"),
        ),
        migrations.AddField(
            model_name="repair",
            name="scope",
            field=models.CharField(
                blank=True,
                choices=[("routine", "Routine upkeep"), ("structural", "Structural work")],
                max_length=10,
                verbose_name="scope of work",
            ),
        ),
        migrations.RunPython(use_kept_columns, migrations.RunPython.noop),
    ]
