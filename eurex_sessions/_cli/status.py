"""`is-open` and `status`."""

import shutil
import sys
from typing import Any

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import as_option, tell, write, write_report
from eurex_sessions._reports import status as reports
from eurex_sessions._reports.selection import with_selection


@click.command("is-open")
@click.argument("product")
@options.at_option
@options.tz_option
@click.option("--phase", metavar="PHASE", help="Ask about one phase, such as off_book.")
@click.option("--contract", metavar="MONTH", help="Ask about one contract, such as 2026-03.")
@options.during_option
@options.quiet_option
@options.as_if_listed_option
@options.rules_option
def is_open(quiet: bool, **arguments: Any) -> int:
    """Exit 0 if open, 1 if closed, and 255 on any error. A symbol with a contract asks about that contract."""
    answer = reports.is_open(options.catalog(), **arguments)
    if not quiet:
        write(["open" if answer.is_open else "closed"])
        for remark in answer.remarks:
            tell(remark)
    return 0 if answer.is_open else 1


@click.command()
@options.products_options
@options.during_option
@options.at_option
@options.tz_option
@options.format_options()
@options.as_if_listed_option
@options.rules_option
def status(format_: str | None, output: str | None, **arguments: Any) -> None:
    """Open or not, why, what comes next, and the day's phases."""
    is_terminal = output is None and sys.stdout.isatty() and "utf" in (sys.stdout.encoding or "").lower()
    width = shutil.get_terminal_size().columns if is_terminal else None
    report = reports.status(options.catalog(), terminal_width=width, spell=as_option, **with_selection(arguments))
    write_report(report, options.chosen_format(format_, output), output)
