"""`tag`."""

import sys
from functools import partial
from typing import Any

import click

from eurex_sessions._catalog.catalog import index_of
from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell, with_progress
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import UNITS


def _choice(*words: str) -> "click.Choice[str]":
    return click.Choice(words, case_sensitive=False)


@click.command()
@click.argument("file")
@click.option("--product", metavar="SYMBOL", help="The product of every row.")
@click.option("--product-column", metavar="NAME", help="Each row's product or symbol. Default: product, or symbol.")
@click.option("--contract-column", metavar="NAME", help="Each row's contract: a month, or an expiry date.")
@click.option(
    "--unknown", type=_choice("stop", "keep"), default="stop", help="What to do at an unknown product. Default: stop."
)
@click.option(
    "--time-column", metavar="NAME", help="Default: the one column that holds times. Without a header, a number."
)
@click.option("--date-column", metavar="NAME", help="The day, if the time column has only the time of day.")
@click.option(
    "--stamp", type=_choice("instant", "end", "day"), help="What a row's time is: an instant, its bar's end, or a day."
)
@click.option("--tz", metavar="ZONE", help="The zone of times that have none.")
@click.option("--unit", type=_choice(*UNITS), help="What epoch numbers count.")
@click.option("--date-order", type=_choice("dmy", "mdy"), help="How to read 03/04/2026.")
@click.option(
    "--time-format", metavar="FORMAT", help="For another spelling, such as 'DD/MM/YY HH.mm' or '%d/%m/%y %H.%M'."
)
@click.option("--front-month", is_flag=True, help="Add the front month too.")
@click.option("--roll-days", type=int, help="Roll the front month this many trading days early.")
@click.option("--prefix", default="", help="Put this before the added columns' names.")
@click.option("--delimiter", metavar="CHARACTER", help="Default: found in the file. Write tab for a tab.")
@click.option("--header-line", type=click.IntRange(0, 250), metavar="N", help="0 for none. Default: found in the file.")
@click.option("--sheet", metavar="NAME", help="Which sheet of a workbook, if it has several.")
@options.output_option
@options.as_if_listed_option
@options.rules_option
def tag(file: str, output: str | None, as_if_listed: bool, **reading: Any) -> None:
    """Add is_open, phase and trading_day to CSV, Parquet or a workbook. For CSV on standard input, FILE is -."""
    from eurex_sessions._labels.labeller import Labeller  # Arrow is slow to load, and --help does not need it.
    from eurex_sessions._tag import tag_file

    if output != file:  # In place, the error about the input says more.
        options.refuse_other_endings(output, ("csv", "parquet", "xlsx", "gz", "zip", "zst"))
    labeller = Labeller(
        LabelOptions(**reading), partial(index_of(options.catalog()).resolve, as_if_listed=as_if_listed)
    )
    with_progress(tag_file(file, output, labeller), "Tagging", is_hidden=output is None and sys.stdout.isatty())
    tell(labeller.summary())
    labeller.warn_of_midnights()
