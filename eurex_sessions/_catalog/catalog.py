"""A set of products under one set of rules."""

import os
from datetime import date
from typing import Any

from eurex_sessions import _stored
from eurex_sessions._boundary.columns import Column
from eurex_sessions._boundary.distinct import read_distinct
from eurex_sessions._boundary.instants import Instants, Tz, Unit
from eurex_sessions._catalog.product_per_row import is_open_by_row
from eurex_sessions._errors import DelistedProductError, InputTypeError, UnknownProductError, did_you_mean, shown
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.product_rules import Assembler
from eurex_sessions._rules.rulebook import RuleBook
from eurex_sessions._rules.user_files import read_rules
from eurex_sessions._rules.validate import validate
from eurex_sessions._schedule.schedule import Schedule, make_schedule

RULES_VARIABLE = "EUREX_SESSIONS_RULES"


class Catalog:
    """The built-in products, with the files given to `load()` laid over them. It never changes."""

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...] = ()) -> None:
        self._book, self._unplaced = book, unplaced
        self._assembler = Assembler(book)
        self._products: dict[tuple[str, bool], Product] = {}

    def __repr__(self) -> str:
        return f"<Catalog: {' + '.join(['built-in rules', *(layer.name for layer in self._book.layers)])}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _stored.catalog, (_stored.VERSION, _stored.pack(self._book))

    @property
    def revision(self) -> date:
        """The version of the data: the latest `revision` in any of its files."""
        return self._book.revision

    @property
    def unplaced(self) -> tuple[UnplacedRow, ...]:
        """The rows of loaded product lists that did not become products, each with its reason."""
        return self._unplaced

    def load(self, *paths: str | os.PathLike[str]) -> "Catalog":
        """A new catalog with these TOML files or product lists on top. With none, those in EUREX_SESSIONS_RULES."""
        book, unplaced = self._book, self._unplaced
        for path in paths or filter(None, os.environ.get(RULES_VARIABLE, "").split(os.pathsep)):
            if not isinstance(path, str | os.PathLike):
                raise InputTypeError(f"{shown(path)} is not the path of a rules file")
            layer, rows = read_rules(path, book)
            book, unplaced = RuleBook((*book.layers, layer)), (*unplaced, *rows)
        if book is self._book:
            return self
        catalog = Catalog(book, unplaced)
        validate(catalog._assembler, list(book.layers[len(self._book.layers) :]))
        return catalog

    def product(self, id: str, *, as_if_listed: bool = False) -> Product:
        """By product or group ID, in any letter case. `as_if_listed` applies the hours outside its life too."""
        if not isinstance(id, str):
            raise InputTypeError(f"{shown(id)} is not a product ID: give text such as the IDs that products() lists")
        product = self._build(id.strip().upper(), bool(as_if_listed))
        if product._core.spec.entry.delisted and not as_if_listed:
            raise DelistedProductError(
                f"{product.id} ({product.name}) was delisted, on a date that is not known; "
                "as_if_listed=True applies its rules anyway"
            )
        return product

    def products(self, text: str = "", *, groups: bool = False) -> list[Product]:
        """The products, or the groups, that have every word of `text` in their ID, name, family, group or currency."""
        return [
            one for one in self._search(text, "groups" if groups else "products") if not one._core.spec.entry.delisted
        ]

    def schedule(self, text: str, *, as_if_listed: bool = False) -> Schedule:
        """A schedule from one line of text, such as `FCEU close -5m`."""
        return make_schedule(self, text, as_if_listed)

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

    def _build(self, id: str, as_if_listed: bool) -> Product:
        if (id, as_if_listed) not in self._products:
            links = self._book.links(id, ("products", "groups")) if id.isascii() and len(id) < 40 else []
            if not links:
                raise self._unknown(id)
            self._products[id, as_if_listed] = Product(
                self._book, ProductCalendar(self._assembler.assemble(links), as_if_listed)
            )
        return self._products[id, as_if_listed]

    def _unknown(self, id: str) -> UnknownProductError:
        if row := next((row for row in self._unplaced if row.product == id), None):
            return UnknownProductError(f"the product was not placed: {row}")
        known = map(str.upper, self._book.names("products", "groups"))
        hint = did_you_mean(id, known, "search with `eurex-sessions products TEXT`, or ask by its group ID")
        return UnknownProductError(f"unknown product {shown(id)}: {hint}")

    def _search(self, text: str, section: str) -> list[Product]:
        """Delisted products included."""
        found = []
        for name in self._book.names(section):
            one = self._build(name.upper(), False)
            words = " ".join(
                filter(None, (one.id, one.name, one.family, one.group, one.terms.currency, one.terms.base_currency))
            )
            if all(word in words.casefold() for word in text.casefold().split()):
                found.append(one)
        return found


BUILT_IN = Catalog(RuleBook())
as_product = BUILT_IN._named
