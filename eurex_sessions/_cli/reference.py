"""`fetch` and `verify`."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from eurex_sessions._catalog.catalog import index_of
from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, write, write_report
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import InputError, amended
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.span import today
from eurex_sessions._reference.api_tables import ADDRESS, KEY_VARIABLE
from eurex_sessions._reference.comparing import Comparison, Difference
from eurex_sessions._reference.mending import Mender
from eurex_sessions._reference.snapshot import Snapshot, read_snapshot
from eurex_sessions._reports.for_people import table
from eurex_sessions._reports.report import Report
from eurex_sessions._text.display import counted, printable, some_of


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--url", default=ADDRESS, metavar="ADDRESS", help="The GraphQL service. Default: Eurex's.")
def fetch(folder: str, url: str) -> None:
    """Save Eurex's reference data for `verify`. The key is taken from EUREX_API_KEY."""
    from eurex_sessions._reference import client, fetching  # The HTTP client is slow to load.

    if not (key := os.environ.get(KEY_VARIABLE, "").strip()):
        raise InputError(f"set {KEY_VARIABLE} to a key for Eurex's reference data API; Deutsche Börse gives them free")

    def progress(table: str, rows: int, is_all: bool) -> None:
        if sys.stderr.isatty() or is_all:
            click.echo(f"{table}: {counted(rows, 'row')}" + ("\n" if is_all else "\r"), err=True, nl=False)

    service = client.Client(url, key, tell)
    try:
        with service.http:
            days = fetching.fetch(Path(folder).expanduser(), service, progress)
    except InputError as error:
        raise amended(error, after=". Nothing was saved") from None
    dates = " and ".join(map(str, sorted(set(days.values()))))
    write([printable(f"Saved the data{f' of {dates}' if dates else ', which has no date,'} in {folder}.")])


@click.command()
@click.argument("data", metavar="DIR|productlist.csv")
@click.option("--day", metavar="DAY", help="The day of the data. Default: as saved with it.")
@click.option("--write", "mend", metavar="FILE", help="Write the rules that mend the differences.")
@options.format_options()
@options.rules_option
def verify(data: str, day: str | None, mend: str | None, format_: str | None, output: str | None) -> int:
    """List where the rules differ from Eurex's data. Exit 0 if nowhere, 1 if somewhere, and 2 on an error."""
    format_, path = options.chosen_format(format_, output), Path(data).expanduser()
    if mend:
        options.refuse_to_replace(mend, [path, *options.rules_paths()], "--write")
    snapshot, index = read_snapshot(path, one_day(day) if day else None), index_of(options.catalog())
    comparison = Comparison(index, snapshot, today())
    found = comparison.differences()
    if mend and snapshot.day is None:
        _refuse_to_guess_the_day(found)

    def lines() -> list[str]:
        cells = ((one.what, one.day, some_of(one.products), _short(one.rules), _short(one.eurex)) for one in found)
        return [
            *(table(["what", "day", "products", "the rules", "Eurex"], cells) if found else ()),
            _verdict(snapshot, len(found)),
        ]

    rows = [one._asdict() for one in found]
    write_report(Report("verify", Difference._fields, rows, lines, list(_remarks(comparison))), format_, output)
    if mend:
        mender = Mender(index, comparison)
        write(mender.text().encode(), mend)
        for remark in (*mender.not_mended(), f"Wrote {mend}: load it with --rules, after your other files."):
            tell(remark)
    return 1 if found else 0


def _refuse_to_guess_the_day(found: list[Difference]) -> None:
    """Raise InputError if a mend would bring back or end products. That is right only if the data is recent."""
    back = [id for one in found if (one.what, one.rules) == ("new product", "gone") for id in one.products]
    ended = [id for one in found if one.what == "vanished" for id in one.products]
    if changes := [f"{verb} {some_of(ids)}" for verb, ids in (("bring back", back), ("end", ended)) if ids]:
        raise InputError(
            f"the data has no day, and --write would {', and '.join(changes)} from today: give its day with --day"
        )


def _verdict(snapshot: Snapshot, differences: int) -> str:
    text = counted(differences, "difference") if differences else "No difference"
    text += f" in {counted(len(snapshot.products), 'product')}"
    if snapshot.day is not None:
        text += f" of {to_date(snapshot.day)}"
    text += "".join(f", {subject} of {to_date(day)}" for subject, day in snapshot.other_days.items())
    return f"{text}; not compared: {', '.join(snapshot.lacking)}." if snapshot.lacking else f"{text}."


def _short(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57].rpartition(' ')[0]} ..."


def _remarks(comparison: Comparison) -> Iterator[str]:
    yield from comparison.snapshot.remarks
    for subject, day in comparison.snapshot.other_days.items():
        yield f"The {subject} are compared as of their own day, {to_date(day)}; --day sets one day for all."
    if comparison.snapshot.day is None:
        yield "The data has no day, so a time of either season agrees, and a mend starts today; --day sets it."
    if not comparison.is_whole:
        yield "The data has under half of the listed products, so none is taken to have vanished."
    for one in comparison.lacking_holidays():
        yield f"The data lacks the holiday on {one.day} of {some_of(one.products)}; it stays closed."
