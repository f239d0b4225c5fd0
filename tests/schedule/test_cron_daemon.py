"""The manual's cron line under Debian's cron itself, with its own folders and a clock that we set."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support import ROOT, blocks, tool, until

PRIVATE = """
mount -t tmpfs none /run && mount -t tmpfs none /etc/cron.d && mount --bind /dev/null /etc/crontab &&
mount -t tmpfs none /var/spool/cron/crontabs && install -m 600 "$1" /var/spool/cron/crontabs/root && shift && exec "$@"
"""


@pytest.fixture
def cron(tmp_path, rules_file):
    """A function that runs the daemon from a time of 2026-03-09, when the user's rules close FCEU at 20:00 UTC."""
    if subprocess.run(["sh", "-c", "unshare --mount true"], capture_output=True).returncode:
        pytest.skip("only root can give the daemon folders of its own")
    (tmp_path / "bin").mkdir()
    for name, body in (
        ("flatten", 'cat "$HOME/clock" >> "$HOME/flattened"'),
        ("crontab", '[ "$1" = - ] && cat > line'),
    ):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    rules = rules_file('[[early_closes]]\ndays = [2026-03-09]\nat = "21:00 CET"\napplies_to = "FCEU"')
    [recipe] = (text for _, _, text in blocks(ROOT / "docs/schedulers.md") if "crontab -" in text)
    path = f"{tmp_path}/bin:{Path(sys.executable).parent}:/usr/bin:/bin"
    subprocess.run(["sh", "-c", recipe], env={"PATH": path, "EUREX_SESSIONS_RULES": str(rules)}, check=True)
    library = subprocess.check_output([tool("faketime"), "now", "printenv", "LD_PRELOAD"], text=True).strip()
    clock = {"LD_PRELOAD": library, "FAKETIME_TIMESTAMP_FILE": tmp_path / "clock", "FAKETIME_NO_CACHE": 1, "TZ": "UTC"}
    settings = [f"{name}={value}" for name, value in clock.items()]
    line = (tmp_path / "line").read_text().strip()
    (tmp_path / "table").write_text("\n".join([*settings, f"HOME={tmp_path}", f"{line}; echo >> ended", ""]))

    def move_to(time):
        (tmp_path / "next").write_text(f"2026-03-09 {time}\n")
        (tmp_path / "next").replace(tmp_path / "clock")

    @contextmanager
    def running(time):
        move_to(time)
        command = ["unshare", "--mount", "sh", "-c", PRIVATE, "sh", "table", "env", *settings, tool("cron"), "-f"]
        with subprocess.Popen(command) as daemon:
            try:
                until(lambda: Path(f"/proc/{daemon.pid}/root/run/crond.reboot").exists())
                until(lambda: Path(f"/proc/{daemon.pid}/stat").read_text().split()[2] == "S")
                yield daemon, move_to
            finally:
                daemon.kill()

    return running


def lines(name):
    return Path(name).read_text().splitlines() if os.path.exists(name) else []


def test_after_a_stall_cron_starts_every_missed_minute_and_the_job_runs_once(cron):
    with cron("19:53:59") as (daemon, move_to):
        daemon.send_signal(signal.SIGSTOP)
        move_to("19:55:59")
        daemon.send_signal(signal.SIGCONT)
        until(lambda: len(lines("ended")) == 2)
    assert lines("flattened") == ["2026-03-09 19:55:59"]


def test_a_restart_repeats_no_fire_and_one_that_was_missed_is_lost(cron):
    for count, (start, then) in enumerate([("19:55:59", "19:56:59"), *[("19:54:59", "19:55:59")] * 2], 1):
        with cron(start) as (_, move_to):
            move_to(then)
            until(lambda count=count: len(lines("ended")) == count)
        assert len(lines("flattened")) == (count > 1)
