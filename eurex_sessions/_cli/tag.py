"""`tag`."""

import sys
from typing import Any

import click

from eurex_sessions._boundary.days import read_roll_days
from eurex_sessions._boundary.one_instant import UNITS, zone_of
from eurex_sessions._cli import options
from eurex_sessions._cli.output import tell

_STEPS = 1000


@click.command()
@click.argument("file")
@click.option("--product", metavar="ID", help="The product of every row.")
@click.option("--product-column", metavar="NAME", help="The column with each row's product. Default: product.")
@click.option("--time-column", metavar="NAME", help="Default: the one column that holds times.")
@click.option("--date-column", metavar="NAME", help="The day, if the time column has only the time of day.")
@click.option("--tz", metavar="ZONE", help="The zone of times that have none.")
@click.option("--unit", type=click.Choice(list(UNITS), case_sensitive=False), help="What epoch numbers count.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"], case_sensitive=False), help="How to read 03/04/2026.")
@click.option("--front-month", is_flag=True, help="Add the front month too.")
@click.option("--roll-days", type=int, help="Roll the front month this many trading days early.")
@click.option("--prefix", default="", help="Put this before the added columns' names.")
@click.option("--delimiter", metavar="CHARACTER", help="Default: found in the file. Write tab for a tab.")
@click.option("--header-line", type=click.IntRange(1, 250), metavar="N", help="Default: found in the file.")
@options.output_option
@options.as_if_listed_option
@options.rules_option
def tag(
    file: str,
    output: str | None,
    product: str | None,
    front_month: bool,
    roll_days: int | None,
    tz: str | None,
    as_if_listed: bool,
    **reading: Any,
) -> None:
    """Add is_open, phase and trading_day to a CSV or Parquet file. For CSV on standard input, FILE is -."""
    from eurex_sessions._tag import Labeller, Request, tag_file  # Arrow is slow to load, and --help does not need it.

    options.refuse_other_endings(output, ("csv", "parquet"))
    rolls = read_roll_days(roll_days or 0) if front_month or roll_days is not None else None
    labeller = Labeller(options.catalog(), product, as_if_listed, rolls)
    request = Request(zone=zone_of(tz), has_product=product is not None, **reading)
    hidden = not sys.stderr.isatty() or (output is None and sys.stdout.isatty())
    with click.progressbar(length=_STEPS, label="Tagging", file=sys.stderr, hidden=hidden) as bar:
        for done in tag_file(file, output, request, labeller):
            bar.update(int(done * _STEPS) - bar.pos)
    tell(labeller.summary())
