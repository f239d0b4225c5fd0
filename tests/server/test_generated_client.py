"""A Java client from openapi-generator, calling every route."""

import os
import subprocess
from importlib.resources import files
from pathlib import Path

from tests.support import tool

# The jar also holds the JSON libraries that the client uses, so the build downloads nothing.
GENERATOR = files("openapi_generator_cli") / "openapi-generator.jar"
EXPECTED = {
    "is_open": "Boolean true",
    "status": "PhaseEnum continuous",
    "sessions": "OffsetDateTime 2026-04-01T20:00Z",
    "expiries": "LocalDate 2026-03-06",
    "holidays": "LocalDate 2026-04-03",
    "agenda": "EventEnum holiday",
    "next": "OffsetDateTime 2026-03-25T21:00Z",
    "products": "Boolean false",
    "label": "Boolean true",
    "health": "String desk.toml",
    "metrics": "Boolean true",
    "board": "Boolean true",
    "openapi": "Boolean true",
}


def test_every_route_gives_typed_results(service, description, tmp_path):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    java, log = tool("java"), service.log.read_text()
    (tmp_path / "openapi.json").write_bytes(service.get("/openapi.json").content)
    options = "-i openapi.json -g java --library native -p openApiNullable=false -o client"
    run(java, "-jar", GENERATOR, "generate", *options.split())
    sources = [*(tmp_path / "client/src/main").rglob("*.java"), *(Path(__file__).parent / "java").iterdir()]
    run(tool("javac"), "-cp", GENERATOR, "-d", "classes", *sources)
    printed = run(
        java, f"-Djava.io.tmpdir={tmp_path}", "-cp", f"classes{os.pathsep}{GENERATOR}", "Calls", str(service.base_url)
    )

    assert dict(line.split(" ", 1) for line in printed.splitlines()) == EXPECTED | {"error": "Integer 400"}
    assert {one["operationId"] for path in description["paths"].values() for one in path.values()} == set(EXPECTED)
    assert service.log.read_text() == log
