"""`timer`, the manual's lines for cron and systemd, and guards that are broken."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, blocks, tool

AT = "--at", "2026-03-06T12:00Z"
COMMAND = Path(sys.executable).with_name("eurex-sessions")
BARE = {"PATH": "/usr/bin:/bin"}


def verify(unit):
    checked = subprocess.run([tool("systemd-analyze"), "verify", unit], capture_output=True)
    assert (checked.returncode, checked.stdout, checked.stderr) == (0, b"", b"")  # It exits 0 on a bad line too.


def program(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


def test_systemd_accepts_the_timer(cli, tmp_path):
    (tmp_path / "flatten.service").write_text("[Service]\nExecStart=/bin/true\n")
    done = cli("timer", "FCEU close -5m", *AT, "-n", 2, "--service", "flatten", "-o", "closing.timer")
    assert "runs out after Mon 2026-03-09 20:55 UTC" in done.err
    lines = (tmp_path / "closing.timer").read_text().splitlines()
    assert {"AccuracySec=1s", "Unit=flatten.service"} < set(lines)
    assert [line for line in lines if line.startswith("OnCalendar")] == [
        "OnCalendar=2026-03-06 21:55:00 UTC",
        "OnCalendar=2026-03-09 20:55:00 UTC",
    ]
    verify(tmp_path / "closing.timer")


def test_the_service_guards_itself_with_the_same_rules(cli, tmp_path, rules_file):
    rules_file('[[closures]]\ndays = [2026-03-09]\napplies_to = "FCEU"', "my desk.toml")
    program(tmp_path / "my jobs/flatten", "")
    run = """'my jobs/flatten' 100% '$HOME' 'say "a;b"'"""
    assert (
        cli(
            "timer", "FCEU close -5m", *AT, "--rules", "my desk.toml", "--run", run, "--grace", "5m", "-o", "a.timer"
        ).code
        == 0
    )
    verify(tmp_path / "a.timer")
    unit = dict(re.findall(r"^(\w+)=(.*)", (tmp_path / "a.service").read_text(), re.M))
    assert unit["ExecStart"] == rf'"{tmp_path}/my jobs/flatten" 100%% $$HOME "say \x22a;b\x22"'
    guard = shlex.split(unit["ExecCondition"])
    moments = "09T20:55", "10T20:55", "10T20:59", "10T21:01"
    codes = [subprocess.run([*guard, "--at", f"2026-03-{at}Z"], env=BARE, cwd="/").returncode for at in moments]
    assert (guard[0], codes) == (str(COMMAND), [1, 0, 0, 1])


@pytest.mark.parametrize(
    ("change", "at", "before", "after"),
    [
        ("", "09T20:55", 0, 0),
        ("", "09T23:00", 1, 0),  # After a suspend.
        ("", "11T20:55", 0, 2),  # The timer's last date.
        ('[[hours.FCEU]]\ncontinuous = "01:00 - 18:00 CET"', "09T20:55", 255, 2),
        ('[[closures]]\ndays = [2026-03-10]\napplies_to = "FCEU"', "09T20:55", 0, 2),
        ('[[closures]]\ndays = [2026-03-10]\napplies_to = "FCEU"', "10T20:55", 255, 2),
        ('[[closures]]\ndays = [2026-03-10]\napplies_to = "FESX"', "10T20:55", 0, 0),
    ],
)
def test_a_timer_that_no_longer_matches_its_rules_fails_its_unit(cli, tmp_path, rules_file, change, at, before, after):
    cli("timer", "FCEU close -5m", *AT, "-n", 4, "--rules", rules_file(""), "--run", "true", "-o", "a.timer")
    rules_file(change)
    unit = dict(re.findall(r"^(\w+)=(.*)", (tmp_path / "a.service").read_text(), re.M))
    steps = (shlex.split(unit[key])[1:] for key in ("ExecCondition", "ExecStartPost"))
    assert [cli(*step, "--at", f"2026-03-{at}:01Z").code for step in steps] == [before, after]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--run", "true"], "name the timer with -o"),
        (["--run", "true && false", "-o", "a.timer"], "runs no shell"),
        (["--run", "no-such-program", "-o", "a.timer"], "cannot find a program"),
        (["--run", "true", "--grace", "soon", "-o", "a.timer"], "grace must be"),
        (["--run", "true", "-o", "mine.timer"], "mine.service was not written by this command"),
        (["--run", "true", "-o", "a b.timer"], "not the name of a systemd unit"),
        (["--grace", "5m"], "add --run"),
    ],
)
def test_a_service_that_is_refused_writes_nothing(cli, tmp_path, arguments, words):
    (tmp_path / "mine.service").write_text("[Service]")
    assert words in cli("timer", "FCEU close", *arguments).err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["[Service]"]


def test_the_lines_in_the_manual_work_from_a_virtual_environment(tmp_path):
    program(tmp_path / "bin/flatten", "echo flattened")
    program(tmp_path / "mocks/crontab", 'if [ "$1" = - ]; then cat > "$HOME/crontab"; else exit 1; fi')
    program(tmp_path / "mocks/systemctl", 'echo "$@" >> "$HOME/systemctl"')
    activated = {"PATH": f"{tmp_path}/mocks:{COMMAND.parent}:{BARE['PATH']}", "HOME": str(tmp_path)}
    for _, _, text in blocks(ROOT / "docs/schedulers.md"):
        if "crontab -" in text or "systemctl" in text:
            subprocess.run(["sh", "-c", text], env=activated, check=True)
    verify(tmp_path / ".config/systemd/user/flatten.timer")
    assert "--user restart flatten.timer" in (tmp_path / "systemctl").read_text()
    line = (tmp_path / "crontab").read_text().removeprefix("* * * * * ")
    for at, printed in (("20:55", b"flattened\n"), ("20:56", b"")):
        job = line.replace(" due ", f" due --at 2026-03-09T{at}Z ")
        done = subprocess.run(["sh", "-c", job], env=BARE | {"HOME": str(tmp_path)}, capture_output=True)
        assert (done.stdout, done.stderr) == (printed, b"")


@pytest.mark.parametrize(
    ("broken", "fault"), [("numpy", "ImportError"), ("click", "SystemExit(1)"), ("tzdata", "OSError")]
)
def test_a_guard_whose_dependency_is_broken_exits_255(tmp_path, broken, fault):
    (tmp_path / f"{broken}.py").write_text(f"raise {fault}")
    for arguments, code in ((["is-open", "FCEU"], 255), (["due", "FCEU open"], 255), (["status", "FCEU"], 2)):
        done = subprocess.run([COMMAND, *arguments], env=BARE | {"PYTHONPATH": str(tmp_path)}, capture_output=True)
        assert (done.returncode, done.stderr.count(b"\n")) == (code, 1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
@pytest.mark.parametrize(
    "rest", ["is-open FCEU >/dev/full", "is-open FECU 2>/dev/full", "is-open FECU 2>&-", "is_open FCEU"]
)
def test_so_does_any_other_broken_guard(rest):
    assert subprocess.run(["sh", "-c", f"{shlex.quote(str(COMMAND))} {rest}"], env=BARE).returncode == 255
