import pytest

from tests.server.serving import serving


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("service")) as client:
        yield client


@pytest.fixture(scope="module")
def description(service):
    return service.get("/openapi.json").json()
