"""Formatting tables and times for people. The caller strips the colours if it is not writing to a terminal."""

import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

import click

from eurex_sessions._engine.zones import Zone, zone
from eurex_sessions._text.display import as_text, printable
from eurex_sessions._vocabulary import Basis


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[str]:
    values = list(rows)
    texts = [list(headers), *([_for_people(value) for value in row] for row in values)]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]

    def line(cells: list[str]) -> str:
        return "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=True)
        ).rstrip()

    lines = [click.style(line(texts[0]), bold=True)]
    for row, cells in zip(values, texts[1:], strict=True):
        is_doubtful = any(value is Basis.INFERRED or value is Basis.HYPOTHETICAL for value in row)
        lines.append(click.style(line(cells), fg="yellow") if is_doubtful else line(cells))
    return lines


def clock(moment: datetime, zone: Zone, day: date | None = None) -> str:
    """Format the time of day in `zone`, with the weekday in front if its date there is not `day`."""
    local = moment.astimezone(zone.info)
    return f"{local:{'' if local.date() == day else '%a '}%H:%M{':%S' if local.second else ''}}"


def clocks(moment: datetime, local: Zone, day: date) -> tuple[str, str]:
    """Format the time of day twice, for a table's two columns: in UTC, and in the local zone."""
    return clock(moment, zone("UTC"), day), clock(moment, local, day)


def note_lines(notes: Iterable[str]) -> list[str]:
    return [click.style(f"Note: {printable(note)}", dim=True) for note in notes]


def stamp(moment: datetime, zone: Zone) -> str:
    """Format an instant as its date and time in UTC, followed by the time in `zone`."""
    utc = f"{moment:%a %Y-%m-%d %H:%M{':%S' if moment.second else ''}} UTC"
    return utc if zone.place == "UTC" else f"{utc}, {clock(moment, zone, moment.date())} {zone.place}"


def _for_people(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:%a %Y-%m-%d}" if isinstance(value, date) else printable(as_text(value)) or "-"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def span_texts(start: Any, end: Any, day: Any, local: Zone) -> list[str]:
    """Return a span for a table's two columns: in UTC, and on the local clock."""
    return [" - ".join(ends) for ends in zip(clocks(start, local, day), clocks(end, local, day), strict=True)]
