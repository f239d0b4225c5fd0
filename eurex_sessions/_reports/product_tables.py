"""One table for many products, which is computed once for those that give the same answers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from eurex_sessions._arrays.answer_types import CodedColumn
from eurex_sessions._arrays.frames import Table, TableRows, joined, picked, table_rows
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import twins
from eurex_sessions._reports.for_people import table
from eurex_sessions._reports.selection import ProductNames


class ProductTable:
    """The rows that `make` gives for each product, sorted by the column `order` and then as the products are."""

    def __init__(
        self, products: Sequence[Product], make: Callable[[ProductCalendar], Iterable[Table]], order: str
    ) -> None:
        self._products, self._order = products, order
        self.parts = [(part, alike) for alike in twins(products) for part in make(calendar_of(alike[0]))]

    def rows(self) -> TableRows:
        places = {id(product): place for place, product in enumerate(self._products)}
        ids, tables = [product.id for product in self._products], []
        for part, alike in self.parts:
            count = len(part[self._order])
            owners = np.repeat([places[id(product)] for product in alike], count)
            tables.append(picked(part, np.tile(np.arange(count), len(alike))) | {"product": owners})
        whole = joined(tables, "product")
        whole["product"] = CodedColumn(np.asarray(whole["product"]), ids)
        return TableRows(joined([whole], self._order))

    @property
    def columns(self) -> list[str]:
        return list(self.parts[0][0])

    def lines(self, headers: list[str], cells: Callable[[dict[str, Any]], tuple[Any, ...]], shared: bool) -> list[str]:
        """Return the table for people. If `shared`, products with the same cells share a line."""
        if not shared:
            return table(["product", *headers], ((row["product"], *cells(row)) for row in self.rows()))
        rows = ((row, alike) for part, alike in self.parts for row in table_rows(part))
        in_order = sorted(rows, key=lambda pair: pair[0][self._order])
        return shared_lines(
            headers, ((cells(row), (one.id for one in alike)) for row, alike in in_order), self._products
        )


def shared_lines(
    headers: list[str], rows: Iterable[tuple[tuple[Any, ...], Iterable[str]]], products: Sequence[Product]
) -> list[str]:
    """Return a table with a line for each distinct row of cells, followed by the products that have it."""
    ids, names = defaultdict[tuple[Any, ...], list[str]](list), ProductNames(products)
    for cells, own in rows:
        ids[cells] += own
    return table([*headers, "products"], ((*cells, names(own)) for cells, own in ids.items()))
