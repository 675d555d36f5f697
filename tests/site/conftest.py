import pytest

from tests.conftest import unavailable
from tests.site.harness import services_missing


def require_services():
    if reason := services_missing():
        unavailable(reason)


@pytest.fixture(scope="module", params=["embedded", pytest.param("services", marks=pytest.mark.services)])
def with_services(request):
    """Both set-ups: SQLite with the embedded broker, and PostgreSQL with Redis."""
    if request.param == "services":
        require_services()
    return request.param == "services"
