import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bridges.importing import workflow
from bridges.models import Import
from tests.web.conftest import as_opened

FOREIGN = b"Ref,Span total,Paint\n007,25,red\n008,oops,blue\n"


def upload(client, district, content=FOREIGN, kind="bridges"):
    values = {"kind": kind, "district": district.name, "file": SimpleUploadedFile("橋.csv", content)}
    return client.post(reverse("imports"), values, follow=True)


@pytest.mark.parametrize("as_job", [False, True])
def test_upload_map_preview_confirm_and_undo(engineer, district, work, monkeypatch, as_job):
    if as_job:
        monkeypatch.setattr(workflow, "JOB_BYTES", 0)

    def then(name="import", values=None):
        key = Import.objects.first().pk
        if values is not None:
            engineer.post(reverse(name, args=[key]), values)
        assert bool(work()) == as_job
        return engineer.get(reverse("import", args=[key]))

    upload(engineer, district)
    page = then()
    assert "No column was recognized" in page.text
    page = then(values=as_opened(page, column_0="code", column_1="length_m", save_as="theirs"))
    assert 'id="created">1<' in page.text
    assert "oops is not a number" in page.text
    assert "008,oops" in engineer.get(reverse("rejected_rows", args=[Import.objects.get().pk])).text
    assert district.bridges.count() == 8
    then("confirm_import", {})
    bridge = district.bridges.get(code="007")
    assert bridge.length_m == 25
    assert "<dt>Paint</dt><dd>red</dd>" in engineer.get(bridge.get_absolute_url()).text
    then("undo_import", {})
    assert district.bridges.count() == 8
    upload(engineer, district)
    assert "The saved mapping theirs was used" in then().text


def test_an_engineer_cannot_import_budgets(engineer, district):
    assert "Select a valid choice" in upload(engineer, district, b"year,amount\n2030,1\n", "budgets").text


def test_an_oversized_request_is_refused_unread(engineer, district, settings):
    settings.MAX_UPLOAD_BYTES = 2**20
    response = upload(engineer, district, b"x" * 2**21)
    assert response.status_code == 413
    assert "limit of 1 MB" in response.text
    assert engineer.post(reverse("account"), {"name": "x" * 2**22}).status_code == 413
