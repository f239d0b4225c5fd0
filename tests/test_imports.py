"""What an import loads, and what the package offers."""

import pytest

import eurex_sessions as es
from tests.support import python

RUN = "import sys; from eurex_sessions._cli.app import run; assert run(sys.argv[1:]) < 2; print(*sys.modules)"


@pytest.mark.parametrize("id", ["FCEU", "FESX", "FDAX", "FGBL", "OGBL", "FSMI", "FATX", "GB11", "US01"])
def test_guards_load_no_large_library(id):
    for arguments in (["is-open", id], ["status", id], ["next", f"{id} expiry -2d"]):
        assert not {"pandas", "pyarrow", "exchange_calendars", "jinja2"} & set(python(RUN, *arguments).split())


def test_guards_do_not_load_pendulum():
    for arguments in (["is-open", "RXH6 Comdty", "--at", "06.03.2026 12:00 CET"], ["due", "FCEU close -5m"]):
        assert "pendulum" not in python(RUN, *arguments).split()


def test_the_engine_loads_none_of_the_calculations():
    code = "import sys, eurex_sessions as es; es.product('RSEU').status('2026-03-09T12:00Z'); print(*sys.modules)"
    assert not {"eurex_sessions._clearing", "pandas", "click"} & set(python(code).split())


@pytest.mark.parametrize("extra", ["airflow", "apscheduler", "celery"])
def test_an_adapter_without_its_extra_says_what_to_install(extra):
    hide = f"import sys; sys.modules['{extra}'] = None"
    attempt = f"try: import eurex_sessions.{extra}\nexcept ImportError as error: print(error)"
    assert f"eurex-sessions[{extra}]" in python(f"{hide}\n{attempt}")


def test_every_error_is_ours_and_a_built_in():
    errors = [getattr(es, name) for name in es.__all__ if name.endswith("Error") and name != "Error"]
    assert errors
    assert all(issubclass(error, es.Error) and issubclass(error, ValueError | ImportError) for error in errors)
