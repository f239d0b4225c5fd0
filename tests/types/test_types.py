import inspect
import json
import os
import re
import subprocess
import sys

import pytest

import eurex_sessions as es
from tests.support import ROOT
from tests.types import queries


def test_mypy_sees_these_types():
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--explicit-package-bases", queries.__file__]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def pyright(path):
    """Return pyright's messages about a file."""
    # With --outputjson and none of its own settings, the wrapper runs the bundled pyright and looks for no newer one.
    command = [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable, str(path)]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYRIGHT_PYTHON")}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    report = json.loads(done.stdout)
    assert report["summary"]["filesAnalyzed"] == 1
    return [one["message"] for one in report["generalDiagnostics"]]


def test_pyright_sees_these_types():
    assert pyright(queries.__file__) == []


def test_an_editor_shows_the_real_parameters(tmp_path):
    names = "fesx.is_open", "fesx.front_month", "es.is_open", "es.label", "es.resolve", "closing.next_after"
    setup = "import eurex_sessions as es\nfesx, closing = es.product('FESX'), es.schedule('FESX close')\n"
    script = tmp_path / "script.py"
    script.write_text(setup + "".join(f"reveal_type({name})\n" for name in names))
    values = {"es": es, "fesx": es.product("FESX"), "closing": es.schedule("FESX close")}
    for name, message in zip(names, pyright(script), strict=True):
        owner, member = name.split(".")
        shown = dict(re.findall(r"(\w+): (\w+)", message))
        assert list(shown) == list(inspect.signature(getattr(values[owner], member)).parameters), message
        assert not {"Any", "Unknown"} & set(shown.values()), message


@pytest.mark.parametrize("check", queries.CHECKS)
def test_the_answers_have_these_types(check):
    check(*queries.ARGUMENTS)
