"""What gets installed has its rules inside it. The dependencies are borrowed from this environment."""

import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, python, tool

ASK = """
import sys; sys.path.insert(0, sys.argv[1])
import eurex_sessions as es
from eurex_sessions._cli.app import run
assert es.__file__.startswith(sys.argv[1])
assert run(["expiries", "FSMI", "-o", "page.html"]) == 0
print(es.product("FCEU").last_trading_day("2026-03"))
"""


def run(*command, **options):
    subprocess.run(command, check=True, capture_output=True, **options)


def a_wheel_from_the_sdist(source):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", source)
    return next((source.parent / "dist").glob("*.whl"))


def a_git_url(source):
    for command in ("init", "add .", "-c user.name=test -c user.email= -c commit.gpgsign=false commit -m test"):
        run(tool("git"), *command.split(), cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [a_wheel_from_the_sdist, a_git_url])
def test_it_runs_outside_the_checkout(tmp_path, package):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    offline = "--no-index", "--no-deps", "--no-build-isolation"
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, package(source))
    shutil.rmtree(source)
    assert python(ASK, site) == "2026-03-16"
    assert (site / "eurex_sessions/py.typed").exists()
    assert (site / "eurex_sessions/_server/board/board.js").exists()
    assert (site / "bin/eurex-sessions").exists()
