"""help() and an editor are the reference, so every public name is described and has real types."""

import ast
import dataclasses
import inspect
import re
import sys
import typing
from enum import Enum
from functools import cache
from pathlib import Path

import pytest

import eurex_sessions as es
from tests.support import ROOT

ADAPTERS = "airflow", "apscheduler", "bridge", "celery"
NOT_FOR_USERS = {"Error.worded", "MissingExtraError.of"}
FRAMEWORK_ARGUMENTS = {"context", "event", "options"}  # Airflow's, which may be anything.


@cache
def definitions(path):
    """Return a file's top-level definitions by name. Files are parsed, since an adapter's scheduler may be missing."""
    body = ast.parse(Path(path).read_text(encoding="utf-8")).body
    return {
        ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else getattr(node, "name", ""): node
        for node in body
    }


def public_definitions():
    found = {}
    for value in (getattr(es, name) for name in es.__all__):
        owner = value.__qualname__.partition(".")[0]  # es.product is Catalog.product.
        found[owner] = definitions(sys.modules[value.__module__].__file__)[owner]
    for adapter in ADAPTERS:
        nodes = definitions(ROOT / "eurex_sessions" / f"{adapter}.py")
        found |= {name: nodes[name] for name in ast.literal_eval(nodes["__all__"].value)}
    for owner, node in list(found.items()):
        if isinstance(node, ast.ClassDef):
            methods = (one for one in node.body if isinstance(one, ast.FunctionDef) and one.name[0] != "_")
            found |= {f"{owner}.{one.name}": one for one in methods}  # An implementation follows its overloads.
    return {name: node for name, node in found.items() if name not in NOT_FOR_USERS}


def parameters(name, node):
    """Return a function's parameters, or those of an adapter's class. Users construct no other class."""
    if isinstance(node, ast.ClassDef):
        constructors = [one for one in node.body if getattr(one, "name", "") == "__init__" and name not in es.__all__]
        return parameters(name, constructors[0]) if constructors else []
    return [one for one in ast.walk(node.args) if isinstance(one, ast.arg) and one.arg not in ("self", "cls")]


def described(docstring, heading):
    """Return the names that a section of a docstring describes."""
    section = re.search(rf"^{heading}:\n((?: .*\n?)+)", docstring or "", re.M)
    return re.findall(r"^    \**(\w+): \S", section[1], re.M) if section else []


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return list(kind.__members__) if issubclass(kind, Enum) else getattr(kind, "_fields", [])


PUBLIC = public_definitions()
RECORDS = [name for name in es.__all__ if inspect.isclass(getattr(es, name)) and fields(getattr(es, name))]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_a_docstring_that_describes_each_parameter(name):
    docstring = ast.get_docstring(PUBLIC[name])
    assert docstring
    assert sorted(described(docstring, "Args")) == sorted(one.arg for one in parameters(name, PUBLIC[name]))


@pytest.mark.parametrize("name", RECORDS)
def test_each_field_is_described(name):
    kind = getattr(es, name)
    assert sorted(described(inspect.getdoc(kind), "Attributes")) == sorted(fields(kind))


def test_no_parameter_is_annotated_any():
    vague = [
        f"{name}({one.arg})"
        for name, node in PUBLIC.items()
        for one in parameters(name, node)
        if one.arg not in FRAMEWORK_ARGUMENTS
        and (one.annotation is None or "Any" in ast.unparse(one.annotation).strip("'").split(" | "))
    ]
    assert not vague


def test_annotations_can_be_resolved_at_run_time():
    for query in (es.is_open, es.resolve, es.due, es.Product.status, es.Product.front_month, es.Schedule.next_after):
        assert "return" in typing.get_type_hints(query)
