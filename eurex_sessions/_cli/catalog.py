"""`products`, `check` and `diff`."""

from collections import defaultdict
from collections.abc import Iterator

import click

from eurex_sessions._catalog.catalog import BUILT_IN, index_of
from eurex_sessions._catalog.changes import Change, changes
from eurex_sessions._cli import options
from eurex_sessions._cli.output import write, write_report
from eurex_sessions._engine.provenance import combined
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, to_date
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import open_span, today
from eurex_sessions._reports.products import products as products_report
from eurex_sessions._reports.report import Report
from eurex_sessions._reports.status import ends_of_dates
from eurex_sessions._rules.assembly.markets import beyond_bounds
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.built_in import built_in_files
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._text.display import counted, printable, some_of


@click.command()
@click.argument("text", nargs=-1)
@click.option("--groups", is_flag=True, help="List groups, whose IDs work wherever a product's does.")
@options.format_options()
@options.rules_option
def products(text: tuple[str, ...], groups: bool, format_: str | None, output: str | None) -> None:
    """Search by ID, name, family, group, ISIN or currency, the likeliest first. CSV and JSON have the terms."""
    write_report(products_report(options.catalog(), text, groups), options.chosen_format(format_, output), output)


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@options.rules_option
def check(files: tuple[str, ...]) -> None:
    """Validate files of rules or product lists. Without one, all rules in force."""
    catalog = options.rules_in_force()
    if files:
        catalog = catalog.load(*files)
    else:
        validate(index_of(catalog).assembler, list(built_in_files()))
    book = index_of(catalog).book
    added = len(book.names("products")) - len(RuleBook().names("products"))
    names = ", ".join(layer.name for layer in book.layers) or "The built-in rules"
    more = f" ({added:,} added)" if added else ""
    counts = f"{len(book.names('products')):,} products{more}, {len(book.names('groups'))} groups"
    unplaced = f"; {counted(len(catalog.unplaced), 'row')} not placed:" if catalog.unplaced else "."
    lines = [f"{names}: valid. {counts}, data {catalog.revision}{unplaced}", *(f"  {row}" for row in catalog.unplaced)]
    markets = (layer.get("holidays", name).market for layer in book.layers for name in layer.names("holidays"))
    bounds = combined(era.provenance for market in markets if market for era in beyond_bounds(market))
    lines += [f"  {note} Other days are inferred." for note in bounds.notes]
    products = (index_of(catalog).product(name.upper()) for name in book.names("products"))
    write(map(printable, [*lines, *(f"  {remark}" for remark in ends_of_dates(products, today()))]))


@click.command()
@click.argument("file")
@options.span_options("DAY", "the start of the range", "the end of the range")
@options.format_options()
@options.rules_option
def diff(file: str, first: str | None, last: str | None, format_: str | None, output: str | None) -> None:
    """List the sessions and expiries that a file of rules moves."""
    # The environment variable's rules are left out: it may well name the file that is being compared.
    paths = click.get_current_context().meta["rules"]
    old = BUILT_IN.load(*paths) if paths else BUILT_IN
    days = open_span(first or str(to_date(FIRST_DAY)), last, LAST_DAY - FIRST_DAY + 1)
    found = list(changes(index_of(old), index_of(old.load(file)), *days))

    def lines() -> Iterator[str]:
        alike = defaultdict(list)
        for change in sorted(found, key=lambda change: str(change.first or "")):
            alike[change[1:]].append(change.product)
        for (what, start, end, count, before, after), ids in alike.items():
            when = f"{start} to {end} ({count:,} days), " if count > 1 else f"{start}, " if start else ""
            yield click.style(f"{when}{what}: {some_of(ids)}", bold=True)
            yield click.style(printable(f"  - {before}"), fg="red")
            yield click.style(printable(f"  + {after}"), fg="green")
        if not found:
            yield "No session or expiry moves."

    rows: list[Row] = [change._asdict() for change in found]
    write_report(Report("diff", Change._fields, rows, lines), options.chosen_format(format_, output), output)
