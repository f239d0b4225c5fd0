"""The real service, in a process of its own on loopback."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager

import httpx
import jsonschema
from prometheus_client.parser import text_string_to_metric_families

from tests.support import until

NAME = '</b><img src=x onerror=alert(1)> "Börse"'
DESK = f"""format = 1
products.MINE = {{ like = "FESX", name = '{NAME}' }}
closures = [{{ name = '{NAME}', days = [2026-03-25], applies_to = "MINE" }}]
"""


@contextmanager
def serving(folder, *options):
    """A client, with the service's `process`. It runs in the folder, with the rules desk.toml and a `log`."""
    (folder / "desk.toml").write_text(DESK, "utf-8")
    command = [sys.executable, "-m", "eurex_sessions", "serve", "--port", "0", "--rules", "desk.toml", *options]
    environment = os.environ | {"EUREX_SESSIONS_RULES": ""}
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(command, stderr=log, env=environment, cwd=folder) as process,
    ):
        try:
            until(lambda: (folder / "log").read_text().endswith("\n"))
            [address] = re.findall(r"^Serving on (http://127.0.0.1:\d+)/$", (folder / "log").read_text(), re.M)
            with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                client.get("/healthz")
                client.process, client.log = process, folder / "log"
                yield client
        finally:
            process.terminate()
    assert process.returncode == 0
    assert "Traceback" not in (folder / "log").read_text()


def connection(service, sent=""):
    """A socket to the service, on which this text has been sent."""
    made = socket.create_connection(("127.0.0.1", service.base_url.port), timeout=60)
    made.sendall(sent.encode())
    return made


def gauges(service, query=""):
    families = text_string_to_metric_families(service.get(f"/metrics?{query}").text)
    return {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}


def hold_to(description, response):
    """Check that the OpenAPI description lists this response, and that its body has those fields and no others."""
    operation = description["paths"][response.url.path][response.request.method.lower()]
    media_type = response.headers["content-type"].partition(";")[0]
    schema = operation["responses"][str(response.status_code)]["content"][media_type]["schema"]
    if media_type == "application/json":
        closed = {
            name: {**one, "additionalProperties": False} for name, one in description["components"]["schemas"].items()
        }
        body = response.json()
        jsonschema.validate(body[::20] if len(body) > 500 else body, {**schema, "components": {"schemas": closed}})
