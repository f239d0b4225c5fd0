"""Errors carry their facts as fields, and each front end words them in its own terms."""

import pickle

import numpy as np
import pandas as pd
import pytest

import eurex_sessions as es

NOON, FESX = "2026-03-09T12:00Z", es.product("FESX")


@pytest.mark.parametrize(
    ("ask", "code", "argument", "row"),
    [
        (lambda: es.product("NOPE1"), "unknown_product", "product", None),
        (lambda: es.is_open(["FESX", "NOPE1"], NOON), "unknown_product", "product", 1),
        (lambda: FESX.is_open("2026-03-09 12:00"), "missing_time_zone", "at", None),
        (lambda: FESX.is_open(NOON, tz="Mars"), "time_zone", "tz", None),
        (lambda: FESX.is_open(np.array([[NOON, NOON], [NOON, "noon"]])), "invalid_value", "at", (1, 1)),
        (lambda: FESX.time_open(NOON, [NOON, "1999-01-01T00:00Z"]), "out_of_range", "end", 1),
        (lambda: FESX.session(["2026-03-09", "2026-03-08"]), "no_session", "day", 1),
        (lambda: FESX.contract(["2026-03", "2026-06", "2026-07"]), "no_contract", "month", 2),
        (lambda: FESX.front_month(NOON, roll_days=-1), "invalid_value", "roll_days", None),
        (lambda: FESX.is_open(NOON, phase="lunch"), "invalid_value", "phase", None),
        (lambda: es.label(pd.DataFrame({"time": [NOON, NOON, "?"]}), "FESX"), "invalid_value", "time_column", 2),
    ],
)
def test_fields(ask, code, argument, row):
    with pytest.raises(es.Error) as caught:
        ask()
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.code, error.argument, error.row) == (code, argument, row)
        assert error.args == (str(caught.value),) == (str(error),)


def test_the_command_line_spells_arguments_as_options(cli):
    assert "name it with --tz" in cli("is-open", "FESX", "--at", "2026-03-09 12:00").err


@pytest.mark.parametrize("name", ["roll_days.csv", "tz=.csv", "as_if_listed=True"])
def test_users_text_is_never_reworded(cli, name):
    assert f"cannot read '{name}'" in cli("tag", name, "--product", "FESX").err
