"""`products`."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from eurex_sessions._catalog.catalog import Catalog, index_of
from eurex_sessions._export.csv_and_json import Row
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.for_people import table
from eurex_sessions._reports.report import Report
from eurex_sessions._terms import Terms
from eurex_sessions._text.display import as_text


def products(catalog: Catalog, text: Sequence[str] = (), groups: bool = False) -> Report:
    index, words = index_of(catalog), " ".join(text)
    found = index.search(words, "groups" if groups else "products") or index.search(words, "groups")
    rows = [product_row(product) for product in found]
    columns = list(product_row(index.product(index.book.names("groups")[0].upper())))

    def lines() -> list[str]:
        cells = ((row["product"], row["name"], row["family"], row["group"], _life(row)) for row in rows)
        return table(["product", "name", "family", "group", "listed"], cells) if rows else []

    nothing = "Nothing matches. A product that was listed lately can be added by loading a product list as rules."
    return Report("products", columns, rows, lines, [] if rows else [nothing])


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


def _life(row: Row) -> str | None:
    if row["delisted"]:
        return "delisted"
    if row["last_day"]:
        return f"until {row['last_day']}"
    if row["gone_by"]:
        return f"gone by {row['gone_by']}"
    return f"from {row['first_day']}" if row["first_day"] else None
