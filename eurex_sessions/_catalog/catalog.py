"""A set of products under one set of rules."""

import os
from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from eurex_sessions._agenda.finding import USUAL_DAYS, agenda_of
from eurex_sessions._agenda.frame import agenda_frame
from eurex_sessions._arrays import signatures
from eurex_sessions._arrays.answer_types import AS_COUNT
from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.distinct import read_distinct
from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._errors import InputError, InputTypeError, quoted, warn
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._parse.span import open_span
from eurex_sessions._parse.values import holds_many, single
from eurex_sessions._product import open_rows
from eurex_sessions._product.days import look_up_on
from eurex_sessions._product.descriptions import describe
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._results import Contract
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.user_files import read_rules
from eurex_sessions._schedule.schedule import Schedule, make_schedule

if TYPE_CHECKING:
    import pandas as pd

Frame = TypeVar("Frame")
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
                raise InputTypeError(f"{quoted(path)} is not the path of a rules file")
            layer, rows = read_rules(path, book)
            book, unplaced = RuleBook((*book.layers, layer)), (*unplaced, *rows)
        if book is self._index.book:
            return self
        catalog = Catalog(book, unplaced)
        validate(catalog._index.assembler, list(book.layers[len(self._index.book.layers) :]))
        return catalog

    def product(self, id: str, *, as_if_listed: bool = False) -> Product:
        """By product or group ID in any letter case, by ISIN, or by a broker's or vendor's symbol.

        `as_if_listed` applies the hours outside its life too.

        >>> import eurex_sessions as es
        >>> es.product("RXH6 Comdty").id
        'FGBL'
        """
        return self._resolve(id, bool(as_if_listed)).product

    def contract(self, symbol: str, *, near: Any = None, tz: Tz = None, unit: Unit = None) -> Contract:
        """The contract that a symbol names. A year of one digit, or a place such as c2, needs a day or instant `near`.

        >>> import eurex_sessions as es
        >>> es.contract("FGBL SI 20260608 PS").code, es.contract("FGBLH6", near="2016-01-15").code
        ('2026-06', '2016-03')
        """
        resolved = self._resolve(symbol)
        if resolved.contract is None:
            raise InputError(f"{quoted(symbol)} names the product {resolved.product.id}, and none of its contracts")
        calendar = calendar_of(resolved.product)
        instant = None if near is None else look_up_on(calendar, int, AS_COUNT, "near", single(near, "day"), tz, unit)
        return describe(calendar, resolved.contract.find(calendar, instant))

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
        return make_schedule(text, partial(self._resolve, as_if_listed=bool(as_if_listed)))

    def agenda(
        self,
        products: str | Product | Iterable[str | Product],
        first: Any = None,
        last: Any = None,
        *,
        kind: str = "monthly",
        roll_days: int | None = None,
        as_if_listed: bool = False,
    ) -> "pd.DataFrame":
        """What is out of the ordinary on these days, in order of time; by default in two weeks from today.

        Products that share an event share its row. `kind` chooses the contracts, and `roll_days` adds rolls.

        >>> import eurex_sessions as es
        >>> es.agenda(["FESX", "FSMI"], "2026-05-14", "2026-05-14")[["products", "description"]]
          products                           description
        0  (FSMI,)  Closed: Ascension Day (Swiss market)
        """
        symbols = products if isinstance(products, Iterable) and not isinstance(products, str) else [products]
        chosen = {one.id: one for one in (self._resolve(symbol, bool(as_if_listed)).product for symbol in symbols)}
        found = agenda_of(list(chosen.values()), *open_span(first, last, USUAL_DAYS), kind, roll_days)
        for remark in found.remarks:
            warn(remark)
        return agenda_frame(found.events)

    @signatures.is_open_by_row
    def is_open(
        self, product: Any, at: Any, *, phase: str | None = None, contract: Any = None, tz: Tz = None, unit: Unit = None
    ) -> Any:
        """As `Product.is_open`, for one product or one a row. A row without a product is not open.

        A symbol that names a contract asks about that contract, near its row's time.
        """
        if holds_many(type(product)):
            products = read_distinct(Column(product), lambda symbol: self._resolve(symbol).instrument(), "product")
            return open_rows.are_open(products, at, phase, contract, tz, unit)
        resolved = self._resolve(product)
        if resolved.contract is None:
            return resolved.product.is_open(at, phase=phase, contract=contract, tz=tz, unit=unit)
        return open_rows.is_open(resolved.instrument(), at, phase, contract, tz, unit)

    def label(
        self,
        frame: Frame,
        product: str | Product | None = None,
        *,
        product_column: str | None = None,
        contract_column: str | None = None,
        time_column: str | None = None,
        date_column: str | None = None,
        stamp: Literal["instant", "end", "day"] | None = None,
        unknown: Literal["stop", "keep"] = "stop",
        front_month: bool = False,
        roll_days: int | None = None,
        prefix: str = "",
        tz: Tz = None,
        unit: Unit = None,
        date_order: Literal["dmy", "mdy"] | None = None,
        time_format: str | None = None,
        as_if_listed: bool = False,
    ) -> Frame:
        """A pandas, polars or Arrow table with `is_open`, `phase` and `trading_day` added, as `tag` does for a file.

        A pandas index counts as a column. The added `front_month` is text such as 2026-03.
        """
        from eurex_sessions._labels.frames import label_frame  # It brings Arrow.

        options = LabelOptions(
            product=product,
            product_column=product_column,
            contract_column=contract_column,
            time_column=time_column,
            date_column=date_column,
            stamp=stamp,
            unknown=unknown,
            front_month=front_month,
            roll_days=roll_days,
            prefix=prefix,
            tz=tz,
            unit=unit,
            date_order=date_order,
            time_format=time_format,
        )
        return label_frame(frame, options, partial(self._resolve, as_if_listed=bool(as_if_listed)))  # type: ignore[no-any-return]

    def _resolve(self, product: Any, as_if_listed: bool = False) -> ResolvedSymbol:
        """A Product keeps its own rules; a symbol gets this catalog's."""
        if isinstance(product, str):
            return self._index.resolve(product, as_if_listed)
        if not isinstance(product, Product):
            raise InputTypeError(
                f"{quoted(product)} is not a product ID: give text such as the IDs that products() lists",
                argument="product",
            )
        if as_if_listed and not product.as_if_listed:
            product = Product(calendar_of(product).always_listed)
        return ResolvedSymbol(product)


def index_of(catalog: Catalog) -> ProductIndex:
    """Return a catalog's internal index. Not public."""
    return catalog._index


BUILT_IN = Catalog(RuleBook())


def as_product(value: str | Product) -> Product:
    return BUILT_IN._resolve(value).product


def as_schedule(value: str | Schedule) -> Schedule:
    return value if isinstance(value, Schedule) else BUILT_IN.schedule(value)
