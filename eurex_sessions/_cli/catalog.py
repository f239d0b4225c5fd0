"""`products`, `check` and `diff`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import click

from eurex_sessions._catalog.catalog import BUILT_IN, index_of
from eurex_sessions._catalog.changes import Change, changes
from eurex_sessions._cli import options
from eurex_sessions._cli.output import table, tell, write, write_rows
from eurex_sessions._engine.provenance import combined
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, to_date
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._parse.span import open_span
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._rules.assembly.markets import beyond_bounds
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.built_in import built_in_files
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._terms import Terms
from eurex_sessions._text.display import as_text, counted, printable, some_of


def term_values(terms: Terms) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in fields(terms):
        if field.name == "ticks":
            steps = ", ".join(f"{as_text(tick)} from {as_text(price)}" for price, tick in terms.ticks if price)
            values |= {"tick_size": terms.tick_size(), "tick_value": terms.tick_value, "larger_ticks": steps or None}
        else:
            values[field.name] = getattr(terms, field.name)
    if values["tick_value"]:
        values["tick_value"] = values["tick_value"].normalize()
    return values


def product_row(product: Product) -> dict[str, Any]:
    return {
        "product": product.id,
        "name": product.name,
        "family": product.family,
        "first_day": product.first_day,
        "last_day": product.last_day,
        "delisted": calendar_of(product).is_delisted,
        **term_values(product.terms),
        "isin": product.isin,
        "gone_by": product.gone_by,
    }


def _life(row: Row) -> str | None:
    if row["delisted"]:
        return "delisted"
    if row["last_day"]:
        return f"until {row['last_day']}"
    if row["gone_by"]:
        return f"gone by {row['gone_by']}"
    return f"from {row['first_day']}" if row["first_day"] else None


@click.command()
@click.argument("text", nargs=-1)
@click.option("--groups", is_flag=True, help="List groups, whose IDs work wherever a product's does.")
@options.format_options()
@options.rules_option
def products(text: tuple[str, ...], groups: bool, format_: str | None, output: str | None) -> None:
    """Search by ID, name, family, group, ISIN or currency, the likeliest first. CSV and JSON have the terms."""
    index, words = index_of(options.catalog()), " ".join(text)
    found = index.search(words, "groups" if groups else "products") or index.search(words, "groups")
    rows: list[Row] = [product_row(product) for product in found]
    columns = list(product_row(index.product(index.book.names("groups")[0].upper())))

    def lines() -> list[str]:
        cells = ((row["product"], row["name"], row["family"], row["group"], _life(row)) for row in rows)
        return table(["product", "name", "family", "group", "listed"], cells) if rows else []

    write_rows(options.chosen_format(format_, output), output, columns, rows, lines)
    if not rows:
        tell("Nothing matches. A product that was listed lately can be added with a product list: see --rules.")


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
    write(map(printable, [*lines, *(f"  {note} Other days are inferred." for note in bounds.notes)]))


@click.command()
@click.argument("file")
@options.span_options("DAY", "the start of the range", "the end of the range")
@options.format_options()
@options.rules_option
def diff(file: str, first: str | None, last: str | None, format_: str | None, output: str | None) -> None:
    """List the sessions and expiries that a file of rules moves."""
    # The variable is left out: it may well name the very file that is being tried.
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
    write_rows(options.chosen_format(format_, output), output, Change._fields, rows, lines)
