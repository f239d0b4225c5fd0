"""Parsing one contract month, or the code of a weekly, month-end or daily contract."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from eurex_sessions._engine.contract_names import DATE, MONTH_ALONE, SLOT_BY_SUFFIX, name_of
from eurex_sessions._engine.units import FIRST_MONTH, LAST_MONTH, RANGE, to_date
from eurex_sessions._errors import InputError, OutOfRangeError, quoted
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.instant import as_int64
from eurex_sessions._parse.time_spellings import month_number
from eurex_sessions._parse.values import is_missing
from eurex_sessions._results import Contract

MONTH_DTYPE = np.dtype("M8[M]")
MONTH_CODES = "FGHJKMNQUVXZ"
_SUFFIX = f"(?:[- ]?({'|'.join(SLOT_BY_SUFFIX)}))?"
_NUMBERED = re.compile(rf"(\d{{4}})[-/]?(\d\d)(?:00|{_SUFFIX})|(\d{{4}})[-/](\d)", re.I | re.A)
_NAMED = re.compile(rf"([a-zäÄ]+)\.?[- ]?['’]?(\d\d|\d{{4}}){_SUFFIX}", re.I | re.A)


def parse_contract_name(value: Any) -> int:
    """Parse a contract's month, code or date as the number that `_engine/contract_names.py` describes."""
    if type(value) is str:
        return _remembered_name(value)
    if type(value) is Contract:
        value = value.code
    elif (
        type(value) is np.datetime64 and value.dtype == MONTH_DTYPE and FIRST_MONTH <= as_int64(value)[0] <= LAST_MONTH
    ):
        return int(name_of(as_int64(value)[0], MONTH_ALONE))
    return _remembered_name(value) if type(value) in (str, int) else _read_name(value)


def _read_name(value: Any) -> int:
    year, month, slot = _month_parts(value)
    number = (year - 1970) * 12 + month - 1
    if not FIRST_MONTH <= number <= LAST_MONTH:
        raise OutOfRangeError(f"the month {quoted(value)} is outside the range, {RANGE}")
    name: int = name_of(number, slot)
    return name


_remembered_name = lru_cache(maxsize=8192, typed=True)(_read_name)


def _slot(suffix: str | None) -> int:
    return SLOT_BY_SUFFIX[suffix.upper()] if suffix else MONTH_ALONE


def _month_parts(value: Any) -> tuple[int, int, int]:
    if isinstance(value, np.datetime64) and not is_missing(value):
        value = str(value if value.dtype in ("M8[M]", "M8[Y]") else value.astype("M8[D]"))
    if isinstance(value, date) and value == value:
        return value.year, value.month, DATE + value.day
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    if (match := _NUMBERED.fullmatch(text)) and 1 <= int(match[2] or match[5]) <= 12:
        return int(match[1] or match[4]), int(match[2] or match[5]), _slot(match[3])
    if (match := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text, re.A)) and 1 <= int(match[1]) <= 12:
        return int(match[2]), int(match[1]), MONTH_ALONE
    if match := _NAMED.fullmatch(text):
        word, year = match[1].lower(), int(match[2]) + (2000 if len(match[2]) == 2 else 0)
        if number := MONTH_CODES.find(word.upper()) + 1 if len(word) == 1 else month_number(word):
            return year, number, _slot(match[3])
    with suppress(ValueError):
        if "w" not in text.lower():
            return _month_parts(to_date(one_day(text)) if "." in text or "/" in text else date.fromisoformat(text))
    raise InputError(f"cannot read {quoted(value)} as a contract month: write 2026-03, 202603, Mar26 or H26")
