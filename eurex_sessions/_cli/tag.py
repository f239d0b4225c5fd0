"""`tag` and `gaps`, which read files of market data. Arrow is slow to load, so they import it late."""

import sys
from functools import partial
from typing import Any

import click

from eurex_sessions._catalog.catalog import index_of
from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, with_progress, write_report
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import UNITS
from eurex_sessions._text.display import counted


def _choice(*words: str) -> "click.Choice[str]":
    return click.Choice(words, case_sensitive=False)


_reading_options = options.together(
    click.argument("file"),
    click.option("--product", metavar="SYMBOL", help="The product of every row."),
    click.option("--product-column", metavar="NAME", help="Each row's product or symbol. Default: product, or symbol."),
    click.option("--contract-column", metavar="NAME", help="Each row's contract: a month, or an expiry date."),
    click.option(
        "--unknown",
        type=_choice("stop", "keep"),
        default="stop",
        help="What to do at an unknown product. Default: stop.",
    ),
    click.option(
        "--time-column", metavar="NAME", help="Default: the one column that holds times. Without a header, a number."
    ),
    click.option("--date-column", metavar="NAME", help="The day, if the time column has only the time of day."),
    click.option(
        "--stamp",
        type=_choice("instant", "end", "day"),
        help="What a row's time is: an instant, its bar's end, or a day.",
    ),
    click.option("--tz", metavar="ZONE", help="The zone of times that have none."),
    click.option("--unit", type=_choice(*UNITS), help="What epoch numbers count."),
    click.option("--date-order", type=_choice("dmy", "mdy"), help="How to read 03/04/2026."),
    click.option(
        "--time-format", metavar="FORMAT", help="For another spelling, such as 'DD/MM/YY HH.mm' or '%d/%m/%y %H.%M'."
    ),
    click.option("--delimiter", metavar="CHARACTER", help="Default: found in the file. Write tab for a tab."),
    click.option(
        "--header-line", type=click.IntRange(0, 250), metavar="N", help="0 for none. Default: found in the file."
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook, if it has several."),
    options.during_option,
    options.as_if_listed_option,
    options.rules_option,
)


@click.command()
@click.option("--bar", metavar="LENGTH", help="Each row is a bar, such as 30min, labelled by its first open instant.")
@click.option(
    "--add",
    metavar="NAMES",
    multiple=True,
    help="More columns: basis, reason, session_open, session_close, last_trading_day, last_trade_time, "
    "trading_days_left.",
)
@click.option("--front-month", is_flag=True, help="Add the front month too.")
@click.option("--roll-days", type=int, help="Roll the front month this many trading days early.")
@click.option("--prefix", default="", help="Put this before the added columns' names.")
@options.output_option
@_reading_options
def tag(file: str, output: str | None, as_if_listed: bool, **reading: Any) -> None:
    """Add is_open, phase and trading_day to CSV, Parquet or a workbook. For CSV on standard input, FILE is -."""
    from eurex_sessions._labels.labeller import Labeller
    from eurex_sessions._tag import tag_file

    if output != file:  # In place, the error about the input says more.
        options.refuse_other_endings(output, ("csv", "parquet", "xlsx", "gz", "zip", "zst"))
    labeller = Labeller(
        LabelOptions(**reading), partial(index_of(options.catalog()).resolve, as_if_listed=as_if_listed)
    )
    with_progress(tag_file(file, output, labeller), "Tagging", is_hidden=output is None and sys.stdout.isatty())
    tell(labeller.summary())
    labeller.warn_of_midnights()


@click.command()
@click.option(
    "--bar",
    metavar="LENGTH",
    required=True,
    help="What each row covers, such as 5min or 1D. For ticks, the longest silence.",
)
@options.format_options()
@_reading_options
def gaps(file: str, format_: str | None, output: str | None, as_if_listed: bool, **reading: Any) -> int:
    """List the trading time that a file's rows do not cover. Exit 0 if there is none, 1 if some, and 2 on an error."""
    from eurex_sessions._labels.gap_finder import GapFinder
    from eurex_sessions._labels.row_reader import RowReader
    from eurex_sessions._reports.gaps import gaps as gaps_report
    from eurex_sessions._tag import read_file

    format_ = options.chosen_format(format_, output)
    options.refuse_to_replace(output, [file], "--output")
    reader = RowReader(LabelOptions(**reading), partial(index_of(options.catalog()).resolve, as_if_listed=as_if_listed))
    finder = GapFinder(reader)
    with_progress(read_file(file, reader, finder.take), "Reading")
    report = gaps_report(finder.gaps(), finder.rows, reading["tz"])
    write_report(report, format_, output)
    if finder.left_out:
        tell(f"Left out: {counted(finder.left_out, 'row')} without a time or a known product.")
    for remark in reader.all_remarks():
        tell(remark)
    reader.warn_of_midnights()
    return 1 if len(report.rows) else 0
