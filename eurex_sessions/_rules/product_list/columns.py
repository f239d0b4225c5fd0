"""The columns of Eurex's productlist.csv, and how their cells convert to the keys of a rules file."""

import re
from typing import Any

from eurex_sessions._engine.units import SECOND
from eurex_sessions._errors import quoted
from eurex_sessions._parse.csv_table import number_of, seconds_of
from eurex_sessions._parse.window import clock_text
from eurex_sessions._text.display import as_text

NEEDED = ("PRODUCT_ID", "PRODUCT_TYPE", "GROUP_ID")
TIMES = ("PRE_TRADING", "START_TRADING", "END_TRADING", "START_BLOCK_TRADING", "END_BLOCK_TRADING")
_TEXTS = {"isin": "PRODUCT_ISIN", "bloomberg": "BLOOMBERG_CODE", "reuters": "REUTERS_CODE"}
_STEPS = (
    ("PREMIUM_THRESHOLD_I", "MIN_PRICE_CHANGE_ABOVE_THRESHOLD"),
    ("PREMIUM_THRESHOLD_II", "MIN_PRICE_CHANGE_ABOVE_THRESHOLD_II"),
)
_CODES = {"currency": "CURRENCY", "cash_market": "CASH_MARKET_ID"}
_CODE = re.compile("[A-Za-z0-9]{3,4}")
_BLOCKS = {"block_size": "BLOCK_TRADE_MINIMUM_SIZE", "enlight_block_size": "BLOCK_TRADE_MINIMUM_SIZE_ENLIGHT"}
TERMS = (
    *_CODES.values(),
    "CONTRACT_SIZE",
    "MIN_PRICE_CHANGE",
    *_STEPS[0],
    *_STEPS[1],
    "SETTLEMENT_TYPE",
    *_BLOCKS.values(),
)
OPTIONAL = ("PRODUCT_NAME", "PRODUCT_GROUP", "LAST_TRADING_DAY", *_TEXTS.values(), *TIMES, *TERMS)


def texts_of(row: dict[str, str]) -> dict[str, str]:
    return {key: row[column] for key, column in _TEXTS.items() if row[column]}


def terms_of_row(mark: str | None, *cells: str) -> dict[str, Any]:
    """Return a row's contract terms, from its cells in the TERMS columns. A cell that cannot be parsed is left out."""
    row = dict(zip(TERMS, cells, strict=True))
    terms: dict[str, Any] = {key: row[name].upper() for key, name in _CODES.items() if _CODE.fullmatch(row[name])}
    if size := number_of(row["CONTRACT_SIZE"], mark):
        terms["contract_size"] = as_text(size)
    if tick := number_of(row["MIN_PRICE_CHANGE"], mark):
        steps = ((number_of(row[price], mark), number_of(row[step], mark)) for price, step in _STEPS)
        terms |= {
            "tick": as_text(tick),
            "tick_from": {as_text(price): as_text(step) for price, step in steps if price and step},
        }
    if size and tick:
        terms["as_of"] = ""
    if settlement := {"P": "physical", "C": "cash"}.get(row["SETTLEMENT_TYPE"][:1].upper()):
        terms["settlement"] = settlement
    for key, name in _BLOCKS.items():
        if (count := number_of(row[name], mark)) and count == int(count) <= 10**9:
            terms[key] = int(count)
    return terms


def unread_cells(mark: str | None, *cells: str) -> list[str]:
    """Return the name and text of each TERMS cell that has a value which `terms_of_row` cannot parse."""
    said = {
        name: cell for name, cell in zip(TERMS, cells, strict=True) if cell.strip("0.,-") and name != "SETTLEMENT_TYPE"
    }
    unread = (
        name
        for name, cell in said.items()
        if not (_CODE.fullmatch(cell) if name in _CODES.values() else number_of(cell, mark))
    )
    return [f"{name} {quoted(said[name])}" for name in unread]


def hours_of_row(*cells: str) -> dict[str, str] | None:
    """Return a row's windows by phase, from its cells in the TIMES columns, or None if it has no continuous trading.

    There is no opening auction among them, since the list does not say where it ends.
    """
    before, start, end, block_start, block_end = map(seconds_of, cells)
    spans = {"pre_trading": (before, start), "continuous": (start, end), "off_book": (block_start, block_end)}
    hours = {
        phase: f"{clock_text(first * SECOND)} - {clock_text(last * SECOND)} CET"
        for phase, (first, last) in spans.items()
        if first is not None and last is not None and first + 60 <= last
    }
    return hours if "continuous" in hours else None
