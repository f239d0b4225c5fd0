"""product.pyi must describe product.py, since type checkers read only the stub."""

import ast
from collections import defaultdict

import pytest

from tests.support import ROOT


def public_functions(name):
    """Return each public function's definitions by its name. It has several if it is overloaded."""
    found = defaultdict(list)
    for node in ast.parse((ROOT / "eurex_sessions/_product" / name).read_text(encoding="utf-8")).body:
        for member in node.body if isinstance(node, ast.ClassDef) else [node]:
            if isinstance(member, ast.FunctionDef) and (member.name == "__init__" or member.name[0] != "_"):
                found[member.name].append(member)
    return dict(found)


def parameters(function):
    """Return each parameter's default as text, or None, by its name and whether it is keyword-only."""
    given = function.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults + given.kw_defaults
    return {
        (one.arg, one in given.kwonlyargs): default and ast.unparse(default)
        for one, default in zip(given.args + given.kwonlyargs, defaults, strict=True)
    }


SOURCE, STUB = public_functions("product.py"), public_functions("product.pyi")


def test_the_stub_has_the_same_members():
    assert list(STUB) == list(SOURCE)


@pytest.mark.parametrize("name", SOURCE)
def test_the_stub_has_the_same_parameters(name):
    source, overloads = parameters(SOURCE[name][0]), list(map(parameters, STUB[name]))
    assert {key for overload in overloads for key in overload} == set(source)
    for overload in overloads:
        # An overload may leave out an optional parameter, or require it.
        assert list(overload) == [key for key, default in source.items() if key in overload or default is None]
        assert all(default in (None, source[key]) for key, default in overload.items())
    for key, default in source.items():
        assert default is None or any(key not in overload or overload[key] for overload in overloads)


@pytest.mark.parametrize("name", [name for name in SOURCE if len(STUB.get(name, ())) == 1])
def test_a_member_without_overloads_has_the_same_types(name):
    def heading(function):
        return " ".join(map(ast.unparse, (*function.decorator_list, function.args, function.returns))).replace("'", "")

    assert heading(STUB[name][0]) == heading(SOURCE[name][0])
