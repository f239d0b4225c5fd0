"""The built-in rules are sound, and they are all data."""

import ast
import re

import eurex_sessions as es
from eurex_sessions._rules.files.built_in import built_in_files, built_in_holders
from eurex_sessions._rules.files.records import NAMED_SECTIONS
from tests.support import ROOT

FILES = [
    {key: dict(value) if key in ("families", "groups", "products") else value for key, value in file.data.items()}
    for file in built_in_files()
]


def names(*sections):
    keys = [key for file in FILES for section in sections for key in file.get(section, ())]
    return [name.lower() for key in keys for name in key.split()]


def cited(value, key):
    if isinstance(value, list):
        return {found for item in value for found in cited(item, key)}
    if not isinstance(value, dict):
        return set()
    own = value.get(key, [])
    return ({own} if isinstance(own, str) else set(own if isinstance(own, list) else ())) | cited(
        [*value.values()], key
    )


def test_they_pass_the_check_that_users_files_do(cli):
    assert "The built-in rules: valid" in cli("check").out


def test_every_source_and_note_is_defined_and_used():
    assert cited(FILES, "source") == set(names("sources"))
    assert {note for note in cited(FILES, "notes") if " " not in note} == set(names("notes"))


def test_no_name_is_given_twice():
    for sections in (["sources"], ["notes"], ["hours"], ["expiry"], ["listing"], ["families", "groups"]):
        assert len(names(*sections)) == len(set(names(*sections)))
    assert not set(names("families", "groups")) & set(names("products"))
    assert not set(names("hours", "expiry", "listing", "holidays")) & set(names("groups", "products"))


def test_python_holds_no_product_and_no_date():
    """Messages and docstrings give examples within sentences; a special case would need the bare value."""
    ids = {product.id for product in es.products() + es.products(groups=True)} - {"NONE"}  # Also a Parquet codec.
    for path in (ROOT / "eurex_sessions").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                assert node.value not in ids, path
                is_date = re.fullmatch(r"\d{4}-\d\d-\d\d", node.value)
                assert not is_date or path.name in ("units.py", "markets.py"), path


def test_a_table_has_each_product_once():
    for path in (ROOT / "calendars/products.csv", *(ROOT / "calendars/terms").glob("*.csv")):
        ids = [line.partition(",")[0] for line in path.read_text("utf-8").splitlines() if line[0] not in "#*"]
        assert len(" ".join(ids).split()) == len(set(" ".join(ids).split())), path


def test_a_line_fits_a_screen():
    for path in (path for path in (ROOT / "calendars").rglob("*") if path.is_file()):
        assert [line for line in path.read_text("utf-8").splitlines() if len(line) > 120 and line[:3] != "id,"] == []


def test_the_index_of_a_file_has_all_its_names():
    for file in built_in_files():
        for section in NAMED_SECTIONS:
            assert all(file in built_in_holders(section, name) for name in file.names(section)), file.name
