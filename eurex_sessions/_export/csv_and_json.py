"""CSV and JSON, with instants in ISO 8601 and UTC."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from eurex_sessions._text.display import as_text, printable

Row = Mapping[str, Any]


def to_json(value: Any) -> bytes:
    """Return a value as indented JSON. Decimals are written as strings, which keeps them exact."""
    return (json.dumps(value, default=as_text, indent=2) + "\n").encode()


def to_csv(columns: Sequence[str], rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue().encode()


def _cell(value: Any) -> str:
    return without_formula(printable(as_text(value))) if isinstance(value, str | tuple | list) else as_text(value)


def without_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula, also where it follows a semicolon."""
    parts = text.split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(("=", "+", "-", "@")) else part for part in parts)
