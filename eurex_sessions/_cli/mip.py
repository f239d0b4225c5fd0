"""`mip`."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import click

from eurex_sessions._clearing.mip import first_with_process, mip_timeline
from eurex_sessions._cli import options
from eurex_sessions._cli.output import write, write_report
from eurex_sessions._export.csv_and_json import to_json
from eurex_sessions._product.product import calendar_of
from eurex_sessions._reports.arguments import local_zone, reminders_of
from eurex_sessions._reports.for_people import clocks, note_lines, table
from eurex_sessions._reports.report import Report

_STEPS = {
    "first_announcement": "First announcement",
    "confirm_by": "Confirm the request by",
    "second_announcement_by": "Second announcement by",
    "positions_as_of": "Positions as of",
    "process_day": "Process day",
    "notify_by": "Participants notified by",
}


@click.command()
@click.argument("day")
@click.option("--assessment", is_flag=True, help="DAY is that of the assessment, not of the first announcement.")
@click.option("--process-day", metavar="DAY", help="A later process day, set by Eurex Clearing.")
@click.option("--product", metavar="ID", help="The rolling spot future, if your rules treat one differently.")
@options.format_options("ics")
@options.remind_option
@options.tz_option
@options.rules_option
def mip(
    day: str,
    assessment: bool,
    process_day: str | None,
    product: str | None,
    format_: str | None,
    output: str | None,
    remind: Sequence[str],
    tz: str | None,
) -> None:
    """Deadlines of a rolling spot market integrity process. DAY is its first announcement."""
    catalog, local = options.catalog(), local_zone(tz)
    one = catalog.product(product) if product else first_with_process(catalog)
    found = mip_timeline(
        None if assessment else day, assessment=day if assessment else None, process_day=process_day, product=one
    )
    steps = {name: getattr(found, name) for name in _STEPS}
    row = {**steps, "basis": found.basis, "notes": found.notes, "sources": found.sources}

    def lines() -> Iterator[str]:
        cells = []
        for name, when in steps.items():
            date = when.date() if isinstance(when, datetime) else when
            times = clocks(when, local, date) if isinstance(when, datetime) else (None, None)
            cells.append((_STEPS[name], date, *times))
        yield from table(["step", "day", "UTC", local.place], cells)
        yield from ("", f"Basis: {found.basis}")
        yield from note_lines(found.notes)

    format_ = options.chosen_format(format_, output)
    reminders = reminders_of(remind, format_)
    if format_ == "ics":
        from eurex_sessions._export.ics import Entry, to_ics

        process = f"mip-{one.id}" if product else "mip"
        entries = (
            Entry(
                f"{process}-{found.first_announcement}-{name}",
                f"MIP: {_STEPS[name].removesuffix(' by')}",
                found.basis,
                when,
                None,
                found.notes,
            )
            for name, when in steps.items()
        )
        write(
            to_ics(
                f"Market integrity process of {found.first_announcement}", entries, calendar_of(one).book, reminders
            ),
            output,
        )
    elif format_ == "json":
        write(to_json(row), output)
    else:
        write_report(Report("mip", list(row), [row], lines, (), tz), format_, output)
