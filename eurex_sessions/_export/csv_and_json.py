"""CSV and JSON, with instants in ISO 8601 and UTC."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from eurex_sessions._text.display import as_text, printable

Row = Mapping[str, Any]


def to_json(value: Any) -> bytes:
    """Decimals become text, which keeps them exact."""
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
    """An apostrophe keeps a spreadsheet from running text as a formula, also if it splits at semicolons."""
    parts = text.split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(("=", "+", "-", "@")) else part for part in parts)
