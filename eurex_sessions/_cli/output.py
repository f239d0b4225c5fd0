"""Writing answers to standard output or a file, and remarks to standard error."""

import io
import os
import shlex
import sys
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

import click

from eurex_sessions._errors import SEARCH, SEARCH_COMMAND, Arg, InputError, Message
from eurex_sessions._reports.report import Report, plain_text, render
from eurex_sessions._text.display import printable
from eurex_sessions._text.whole_files import whole_file


def write(content: bytes | Iterable[str], output: str | None = None) -> None:
    """Write bytes as they are, or lines for people, which keep their colours only on a terminal."""
    if not isinstance(content, bytes) and output is None:
        text = "".join(f"{line.rstrip()}\n" for line in content)
        click.echo(text, nl=False, color=False if os.environ.get("NO_COLOR") else None)
        return
    data = content if isinstance(content, bytes) else plain_text(content)
    with whole_file(output) as file:
        file.write(data)


def write_report(report: Report, format_: str, output: str | None, reminders: Sequence[timedelta] = ()) -> None:
    if format_ == "xlsx" and output in (None, "-") and sys.stdout.isatty():
        raise InputError("a workbook cannot be shown on a terminal: name a file with -o")
    write(render(report, format_, reminders), output)
    for remark in report.remarks:
        tell(remark)


def tell(*parts: Any) -> None:
    """Print a remark on standard error, where it does not mix with the answer."""
    click.echo(printable(Message(*parts).worded(as_option)), err=True)


def as_option(argument: Arg) -> str:
    """Spell an argument as the command line's option: `--tz`, or `--stamp day`."""
    name, value = argument
    if argument == SEARCH:
        return SEARCH_COMMAND
    return f"--{name.replace('_', '-')}" + ("" if value is None or value is True else f" {shlex.quote(str(value))}")


def with_progress(shares: Iterable[float], label: str, *, is_hidden: bool = False) -> None:
    """Run work that yields the share that is done, with a progress bar if standard error is a terminal."""
    screen = io.StringIO() if is_hidden or not sys.stderr.isatty() else sys.stderr
    with click.progressbar(length=1000, label=label, file=screen) as bar:
        for share in shares:
            bar.update(int(share * 1000) - bar.pos)
