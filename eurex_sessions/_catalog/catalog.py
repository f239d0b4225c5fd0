"""A set of products under one set of rules."""

import os
from datetime import date
from functools import partial
from typing import Any

from eurex_sessions._boundary import signatures
from eurex_sessions._boundary.columns import Column
from eurex_sessions._boundary.distinct import read_distinct
from eurex_sessions._boundary.instants import Instants
from eurex_sessions._boundary.one_instant import Tz, Unit
from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._catalog.product_per_row import is_open_by_row
from eurex_sessions._errors import DelistedProductError, InputTypeError, shown
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._rules.user_files import read_rules
from eurex_sessions._rules.validate import validate
from eurex_sessions._schedule.schedule import Schedule, make_schedule

RULES_VARIABLE = "EUREX_SESSIONS_RULES"


class Catalog:
    """The built-in products, with the files given to `load()` laid over them. It never changes."""

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...] = ()) -> None:
        self._index = ProductIndex(book, unplaced)

    def __repr__(self) -> str:
        return f"<Catalog: {' + '.join(['built-in rules', *(layer.name for layer in self._index.book.layers)])}>"

    @property
    def revision(self) -> date:
        """The version of the data: the latest `revision` in any of its files."""
        return self._index.book.revision

    @property
    def unplaced(self) -> tuple[UnplacedRow, ...]:
        """The rows of loaded product lists that did not become products, each with its reason."""
        return self._index.unplaced

    def load(self, *paths: str | os.PathLike[str]) -> "Catalog":
        """A new catalog with these TOML files or product lists on top. With none, those in EUREX_SESSIONS_RULES."""
        book, unplaced = self._index.book, self._index.unplaced
        for path in paths or filter(None, os.environ.get(RULES_VARIABLE, "").split(os.pathsep)):
            if not isinstance(path, str | os.PathLike):
                raise InputTypeError(f"{shown(path)} is not the path of a rules file")
            layer, rows = read_rules(path, book)
            book, unplaced = RuleBook((*book.layers, layer)), (*unplaced, *rows)
        if book is self._index.book:
            return self
        catalog = Catalog(book, unplaced)
        validate(catalog._index.assembler, list(book.layers[len(self._index.book.layers) :]))
        return catalog

    def product(self, id: str, *, as_if_listed: bool = False) -> Product:
        """By product or group ID, in any letter case. `as_if_listed` applies the hours outside its life too."""
        if not isinstance(id, str):
            raise InputTypeError(f"{shown(id)} is not a product ID: give text such as the IDs that products() lists")
        product = self._index.product(id.strip().upper(), bool(as_if_listed))
        if calendar_of(product).is_delisted and not as_if_listed:
            raise DelistedProductError(
                f"{product.id} ({product.name}) was delisted, on a date that is not known; "
                "as_if_listed=True applies its rules anyway"
            )
        return product

    def products(self, text: str = "", *, groups: bool = False) -> list[Product]:
        """The products, or the groups, with every word of `text` in their ID, name, family, group, ISIN or currency.

        The likeliest come first, and those that have gone last.
        """
        return [
            one
            for one in self._index.search(text, "groups" if groups else "products")
            if not calendar_of(one).is_delisted
        ]

    def schedule(self, text: str, *, as_if_listed: bool = False) -> Schedule:
        """A schedule from one line of text, such as `FCEU close -5m`."""
        return make_schedule(text, partial(self.product, as_if_listed=as_if_listed))

    @signatures.is_open_by_row
    def is_open(
        self, product: Any, at: Any, *, phase: str | None = None, contract: Any = None, tz: Tz = None, unit: Unit = None
    ) -> Any:
        """As `Product.is_open`, for one product or one a row. A row without a product is not open."""
        if isinstance(product, str | Product):
            return self._named(product).is_open(at, phase=phase, contract=contract, tz=tz, unit=unit)
        column = Column(product)
        codes, products = read_distinct(column, self._named)
        return is_open_by_row(products, codes, column.form, Instants(at, tz, unit), phase, contract)

    def _named(self, product: Any) -> Product:
        """A Product keeps its own rules; an ID gets this catalog's."""
        return product if isinstance(product, Product) else self.product(product)


def index_of(catalog: Catalog) -> ProductIndex:
    """The way in, for the layers above."""
    return catalog._index


BUILT_IN = Catalog(RuleBook())
as_product = BUILT_IN._named


def as_schedule(value: str | Schedule) -> Schedule:
    return value if isinstance(value, Schedule) else BUILT_IN.schedule(value)
