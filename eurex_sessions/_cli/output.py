"""Writing answers: aligned tables for people, CSV and JSON for programs."""

import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import click

from eurex_sessions._engine.zones import FRANKFURT, Zone, zone
from eurex_sessions._errors import Arg, InputError, Message
from eurex_sessions._export.csv_and_json import Row, to_csv, to_json
from eurex_sessions._text.display import as_text, printable
from eurex_sessions._text.whole_files import whole_file
from eurex_sessions._vocabulary import Basis


def write(content: bytes | Iterable[str], output: str | None = None) -> None:
    """Bytes as they are, or lines for people, which keep their colours only on a terminal."""
    if not isinstance(content, bytes):
        text = "".join(f"{line.rstrip()}\n" for line in content)
        if output is None:
            click.echo(text, nl=False, color=False if os.environ.get("NO_COLOR") else None)
            return
        content = click.unstyle(text).encode()
    with whole_file(output) as file:
        file.write(content)


def write_rows(
    format_: str, output: str | None, columns: Sequence[str], rows: list[Row], lines: Callable[[], Iterable[str]]
) -> None:
    if format_ == "xlsx":
        from eurex_sessions._export.workbook import table_to_workbook

        if output in (None, "-") and sys.stdout.isatty():
            raise InputError("a workbook cannot be shown on a terminal: name a file with -o")
        context = click.get_current_context()
        local = zone(context.params.get("tz") or FRANKFURT)
        write(table_to_workbook(context.command.name or "", columns, rows, local), output)
    else:
        write(to_json(rows) if format_ == "json" else to_csv(columns, rows) if format_ == "csv" else lines(), output)


def tell(*parts: Any) -> None:
    """Print a remark on standard error, where it does not mix with the answer."""
    click.echo(printable(Message(*parts).worded(as_option)), err=True)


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
    """The time on a clock, with the weekday if that is not `day`."""
    local = moment.astimezone(zone.info)
    return f"{local:{'' if local.date() == day else '%a '}%H:%M{':%S' if local.second else ''}}"


def clocks(moment: datetime, local: Zone, day: date) -> tuple[str, str]:
    """For a table's two columns: in UTC, and on the local clock."""
    return clock(moment, zone("UTC"), day), clock(moment, local, day)


def note_lines(notes: Iterable[str]) -> list[str]:
    return [click.style(f"Note: {printable(note)}", dim=True) for note in notes]


def stamp(moment: datetime, zone: Zone) -> str:
    """An instant in UTC and on a local clock."""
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


def as_option(argument: Arg) -> str:
    """Spell an argument as the command line's option: `--tz`, or `--stamp day`."""
    name, value = argument
    return f"--{name.replace('_', '-')}" + ("" if value is None or value is True else f" {value}")
