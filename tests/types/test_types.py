import subprocess
import sys

import pytest

from tests.support import ROOT
from tests.types import queries


def test_mypy_sees_these_types():
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--explicit-package-bases", queries.__file__]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("check", queries.CHECKS)
def test_the_answers_have_these_types(check):
    check(*queries.ARGUMENTS)
