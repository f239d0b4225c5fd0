"""The real process, on a terminal and in a pipe."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

pty = pytest.importorskip("pty")
COMMAND = [sys.executable, "-m", "eurex_sessions"]


def on_a_terminal(*arguments, **variables):
    ours, theirs = pty.openpty()
    environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    environment |= {"PYTHONIOENCODING": "utf-8", **variables}
    with subprocess.Popen([*COMMAND, *arguments], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    return shown.decode()


def test_status_has_a_coloured_bar():
    arguments = "status", "FCEU", "--at", "2026-03-09T12:00Z"
    assert "\x1b[32m█" in on_a_terminal(*arguments)
    assert "▼ now" in (plain := on_a_terminal(*arguments, NO_COLOR="1"))
    assert "\x1b" not in plain


def test_users_text_cannot_steer_it(rules_file, tmp_path):
    rules_file('[products]\nMINE = { like = "FESX", name = "\\u001b]0;title\\u0007", notes = ["a \\u001b[2J"] }')
    (tmp_path / "ticks.csv").write_text("time,remark\n2026-03-09T12:00Z,\x1b[2J\n")
    for command in ("status MINE", "show MINE", "products MINE", "expiries MINE", "tag ticks.csv --product MINE"):
        shown = on_a_terminal(*command.split(), "--rules", "desk.toml", NO_COLOR="1")
        assert "\\x1b" in shown
        assert "\x1b" not in shown


def test_tag_shows_progress(tmp_path):
    (tmp_path / "ticks.csv").write_text("time\n2026-03-09T12:00Z\n")
    assert "100%" in on_a_terminal("tag", "ticks.csv", "--product", "FCEU", "-o", "out.csv")


def test_a_reader_that_goes_away_causes_no_noise():
    arguments = "sessions", "FGBL", "--from", "2000", "--to", "2030", "--format", "csv"
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
