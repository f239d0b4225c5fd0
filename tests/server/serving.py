"""The real service, in a process of its own on loopback."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

import httpx

from tests.support import until

NAME = '</b><img src=x onerror=alert(1)> "Börse"'
DESK = f"""format = 1
products.MINE = {{ like = "FESX", name = '{NAME}' }}
closures = [{{ name = '{NAME}', days = [2026-03-25], applies_to = "MINE" }}]
"""


@contextmanager
def serving(folder):
    """A client. The rules are desk.toml in the folder, and the service's remarks go to its file log."""
    (folder / "desk.toml").write_text(DESK, "utf-8")
    command = [sys.executable, "-m", "eurex_sessions", "serve", "--port", "0", "--rules", folder / "desk.toml"]
    environment = os.environ | {"EUREX_SESSIONS_RULES": ""}
    with (folder / "log").open("w") as log, subprocess.Popen(command, stderr=log, env=environment) as process:
        try:
            until(lambda: (folder / "log").read_text().endswith("\n"))
            [address] = re.findall(r"^Serving on (http://127.0.0.1:\d+)/$", (folder / "log").read_text(), re.M)
            with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                client.get("/healthz")
                yield client
        finally:
            process.terminate()
    assert process.returncode == 0
    assert "Traceback" not in (folder / "log").read_text()
