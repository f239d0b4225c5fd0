from dataclasses import dataclass

import pytest

import eurex_sessions as es
from eurex_sessions._cli.app import run
from tests.support import tool


@dataclass
class Outcome:
    code: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EUREX_SESSIONS_RULES", raising=False)


@pytest.fixture
def cli(capsysbinary):
    def call(*arguments):
        capsysbinary.readouterr()
        code = run([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return Outcome(code, out, err.decode())

    return call


@pytest.fixture
def rules_file(tmp_path):
    def write(text, name="desk.toml"):
        (tmp_path / name).write_text(f"format = 1\n{text}", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def load(rules_file):
    return lambda text: es.load(rules_file(text))


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = tool("chromium")
    offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=offline)
        yield browser
        browser.close()
