"""The examples in the README and the manual are run, and what they print is compared."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import eurex_sessions as es
from eurex_sessions._cli.app import cli as commands
from tests.support import ROOT, blocks, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
RUN_ELSEWHERE = re.compile("airflow|dagster|prefect|pyspark|dask")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_examples(page, cli):
    names = {}
    for language, title, text in blocks(page):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        if language == "python" and not RUN_ELSEWHERE.search(text):
            python(text)
        elif language == "pycon":
            example, report = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0), []
            result = doctest.DocTestRunner(optionflags=FLAGS).run(example, out=report.append, clear_globs=False)
            assert not result.failed, "".join(report)
            names = example.globs
        elif language == "console":
            for part in text.split("$ eurex-sessions ")[1:]:
                command, _, expected = part.partition("\n")
                done = cli(*shlex.split(command))
                assert done.code == (1 if command.startswith("gaps") else 0), done.err
                assert doctest.OutputChecker().check_output(expected, done.out + done.err, FLAGS), done.out + done.err


@each_page
def test_links(page):
    assert [
        link
        for link in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8"))
        if not (page.parent / link.partition("#")[0]).exists()
    ] == []


def test_the_coverage_table_is_up_to_date():
    table = python((ROOT / "tools/coverage_table.py").read_text("utf-8"))
    assert table == (ROOT / "docs/coverage.md").read_text("utf-8").strip(), "run `make coverage`"


def test_the_references_are_complete():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    functions = [name for name in es.__all__ if name.islower() or name.endswith("Error")]
    members = [name for name in dir(es.Product) if not name.startswith("_")]
    assert [name for name in (*functions, *members, *commands.list_commands(None)) if name not in text] == []
    assert f"{len(es.products()):,} products" in text
    assert f"{len(es.products(groups=True))} groups" in text
