"""A set of products under one set of rules."""

# A single value fits both of the first two overloads of is_open, and the first wins.
# mypy: disable-error-code="overload-overlap"
import os
from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, overload

from eurex_sessions._agenda.finding import USUAL_DAYS, agenda_of
from eurex_sessions._agenda.frame import agenda_frame
from eurex_sessions._arrays.answer_types import AS_COUNT
from eurex_sessions._arrays.columns import Column
from eurex_sessions._arrays.distinct import read_distinct
from eurex_sessions._arrays.expressions import as_expression, is_expression
from eurex_sessions._arrays.hints import (
    AnyColumn,
    Array,
    Day,
    Duration,
    Flags,
    Instant,
    Instants,
    Month,
    Months,
    OneOrMany,
    Pandas,
    Polars,
    SpanEnd,
)
from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._errors import InputError, InputTypeError, quoted, warn
from eurex_sessions._labels.options import LabelOptions
from eurex_sessions._parse.day_part import parse_day_part, texts_of_parts
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz
from eurex_sessions._parse.span import open_span
from eurex_sessions._parse.values import holds_many, single
from eurex_sessions._product import open_rows
from eurex_sessions._product.days import look_up_on
from eurex_sessions._product.descriptions import describe
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol, each_once
from eurex_sessions._results import Contract
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.user_files import read_rules
from eurex_sessions._schedule.schedule import Schedule, make_schedule

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl


Frame = TypeVar("Frame")
During: TypeAlias = str | Sequence[str] | None
RULES_VARIABLE = "EUREX_SESSIONS_RULES"


class Catalog:
    """The built-in products, with your own rules files applied on top. Get one from `load()`.

    It is immutable. The package's functions of the same names, such as `product` and `label`, are these methods on the
    catalog of built-in rules.
    """

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...] = ()) -> None:
        self._index = ProductIndex(book, unplaced)

    def __repr__(self) -> str:
        return f"<Catalog: {' + '.join(['built-in rules', *(layer.name for layer in self._index.book.layers)])}>"

    @property
    def revision(self) -> date:
        """The version of the data: the latest `revision` date in any of the catalog's files."""
        return self._index.book.revision

    @property
    def unplaced(self) -> tuple[UnplacedRow, ...]:
        """The rows of loaded product lists that did not become products, each with its reason."""
        return self._index.unplaced

    def load(self, *paths: str | os.PathLike[str]) -> "Catalog":
        """Return a catalog with these rules files applied on top of the present rules, which do not change.

        Args:
            *paths: TOML rules files or Eurex product lists, applied in order. With none, the files named in the
                environment variable EUREX_SESSIONS_RULES are loaded.

        Raises:
            RulesError: A file cannot be read, or its rules are invalid.
            InputTypeError: An argument is not a path.
        """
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
        """Return the product or group that an ID or a symbol names.

        Args:
            id: A product or group ID in any letter case, an ISIN, or a broker's or vendor's symbol.
            as_if_listed: Apply the product's hours before it was listed and after it was delisted too.

        Raises:
            UnknownProductError: No product has this ID or symbol.
            DelistedProductError: The rules call the product `delisted`, and `as_if_listed` is not set.
            InputError: `id` is not text, or is a symbol that cannot be used.

        Example:
            >>> import eurex_sessions as es
            >>> es.product("RXH6 Comdty").id
            'FGBL'
        """
        return self._resolve(id, bool(as_if_listed)).product

    def contract(
        self, symbol: str, *, near: "Instant | Day | None" = None, tz: Tz = None, unit: Unit = None
    ) -> Contract:
        """Return the contract that a symbol names.

        Args:
            symbol: A broker's or vendor's symbol of one contract, such as "FGBLH6" or "FGBL SI 20260608 PS".
            near: The day or instant at which the symbol was used. A year of one digit needs it, and so does a position
                such as c2.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            UnknownProductError: The product is not known.
            NoContractError: The product has no such contract.
            InputError: The symbol names only a product, or `near` is needed and is missing or cannot be parsed.

        Example:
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
        """Return the products that match a search, the likeliest first.

        Among the matches, those that are no longer listed come last.

        Args:
            text: Words that must all occur in the ID, name, family, group, ISIN or currency, in any letter case.
                Without any, every product is returned, by family.
            groups: Search the product groups instead.
        """
        return [
            one
            for one in self._index.search(text, "groups" if groups else "products")
            if not calendar_of(one).is_delisted
        ]

    def schedule(self, text: str, *, as_if_listed: bool = False) -> Schedule:
        """Return the schedule that one line of text describes.

        Args:
            text: A product, an event and perhaps the days on which it counts, such as "FCEU close -5m" or "FESX open on
                last trading day of month".
            as_if_listed: Also fire before the product was listed and after it was delisted.

        Raises:
            ScheduleError: The text is malformed, names an unknown product, or can never fire.
            InputTypeError: `text` is not a string.
        """
        return make_schedule(text, partial(self._resolve, as_if_listed=bool(as_if_listed)))

    def agenda(
        self,
        products: str | Product | Iterable[str | Product],
        first: "SpanEnd | None" = None,
        last: "SpanEnd | None" = None,
        *,
        kind: str = "monthly",
        roll_days: int | None = None,
        as_if_listed: bool = False,
    ) -> "pd.DataFrame":
        """Return the holidays, changes of hours, expiries and other unusual events of some products, as a DataFrame.

        Args:
            products: A product ID, a symbol or a Product, or several of them.
            first: The first day, or a period that starts with it, such as 2026-03 or "next week". By default today, or
                `last` if that is already past.
            last: The last day, a period that ends with it, or a length such as P2W. By default the span is the period
                given as `first`, or two weeks if that is one day.
            kind: The contracts whose events are listed: monthly, weekly, month_end, daily or all.
            roll_days: Add the rolls of the front month, this many trading days before its last.
            as_if_listed: Apply each product's rules outside its life too, also for a Product object.

        Returns:
            A row for each event, in order of time, with the columns `day`, `time`, `event`, `products`, `contract`,
            `description` and `basis`. Products that share an event share its row.

        Raises:
            UnknownProductError: A product is not known.
            InputError: An argument cannot be parsed or is out of range, or `first` is after `last`.

        Warns:
            InputWarning: No source gives some of the expiries or rolls, or no product has contracts of `kind`.

        Example:
            >>> import eurex_sessions as es
            >>> es.agenda(["FESX", "FSMI"], "2026-05-14", "2026-05-14")[["products", "description"]]
              products                           description
            0  (FSMI,)  Closed: Ascension Day (Swiss market)
        """
        symbols = products if isinstance(products, Iterable) and not isinstance(products, str) else [products]
        chosen = each_once(self._resolve(symbol, bool(as_if_listed)).product for symbol in symbols)
        found = agenda_of(chosen, *open_span(first, last, USUAL_DAYS), kind, roll_days)
        for remark in found.remarks:
            warn(remark)
        return agenda_frame(found.events)

    # fmt: off
    @overload
    def is_open(self, product: "str | Product", at: "Instant", *, phase: str | None = None,
                contract: "Month | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> bool: ...
    @overload
    def is_open(self, product: "str | Product | Array", at: "Instant | Array", *, phase: str | None = None,
                contract: "Month | Array | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "Flags": ...
    @overload
    def is_open(self, product: "pd.Series[Any]", at: "Instant | Pandas", *, phase: str | None = None,
                contract: "Month | Pandas | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pd.Series[bool]": ...
    @overload
    def is_open(self, product: "str | Product | Array", at: "pd.Series[Any]", *, phase: str | None = None,
                contract: "Month | Pandas | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pd.Series[bool]": ...
    @overload
    def is_open(self, product: "str | Product | Array", at: "Instant | Array", *, phase: str | None = None,
                contract: "pd.Series[Any]",
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pd.Series[bool]": ...
    @overload
    def is_open(self, product: "pl.Series", at: "Instant | Polars", *, phase: str | None = None,
                contract: "Month | Polars | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pl.Series": ...
    @overload
    def is_open(self, product: "str | Product | Array", at: "pl.Series", *, phase: str | None = None,
                contract: "Month | Polars | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pl.Series": ...
    @overload
    def is_open(self, product: "str | Product | Array", at: "Instant | Array", *, phase: str | None = None,
                contract: "pl.Series",
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pl.Series": ...
    @overload
    def is_open(self, product: "pl.Expr", at: "Instant | pl.Expr", *, phase: str | None = None,
                contract: "Month | pl.Expr | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pl.Expr": ...
    @overload
    def is_open(self, product: "str | Product", at: "pl.Expr", *, phase: str | None = None,
                contract: "Month | pl.Expr | None" = None,
                during: During = None, tz: Tz = None, unit: Unit = None) -> "pl.Expr": ...
    # fmt: on
    def is_open(
        self,
        product: "str | Product | AnyColumn",
        at: "Instants",
        *,
        phase: str | None = None,
        contract: "Months | None" = None,
        during: During = None,
        tz: Tz = None,
        unit: Unit = None,
    ) -> "OneOrMany[bool]":
        """Return whether a product is open at `at`, as `Product.is_open` does, for one product or one for each row.

        Args:
            product: A product ID, a symbol or a Product, or a column of them. A row without a product is not open. A
                symbol that names a contract asks about that contract, near its row's time.
            at: An instant, or a column of them.
            phase: Ask about this phase instead, such as "pre_trading" or "off_book".
            contract: A contract month or code, or a column of them. The contract must also be listed, and before its
                last trade. A row whose cell is empty is not open, unless its symbol names a contract. If both name one,
                both must be listed.
            during: A window or the phases that count as open, as for `Product.during`; or a list of them.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            UnknownProductError: A product is not known.
            InputError: An argument cannot be parsed or is out of range, or two columns differ in length.
            UnknownHoursError: No source gives the hours of `phase`.
            NoContractError: The product never lists the contract.
            UnknownRuleError: No source says when the contract is listed.
        """
        if is_expression(type(product)) or is_expression(type(at)) or is_expression(type(contract)):
            options = {"phase": phase, "contract": contract, "during": during, "tz": tz, "unit": unit}
            return as_expression(self.is_open, product, at, **options)  # type: ignore[no-any-return]
        if holds_many(type(product)):
            parse_day_part(texts_of_parts(during))  # Its error is not that of any row.
            products = read_distinct(
                Column(product), lambda symbol: self._resolve(symbol).during(during).instrument(), "product"
            )
            return open_rows.are_open(products, at, phase, contract, tz, unit)  # type: ignore[no-any-return]
        resolved = self._resolve(product) if during is None else self._resolve(product).during(during)
        if resolved.contract is None:
            return resolved.product.is_open(at, phase=phase, contract=contract, tz=tz, unit=unit)  # type: ignore[arg-type, misc]
        return open_rows.is_open(resolved.instrument(), at, phase, contract, tz, unit)  # type: ignore[no-any-return]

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
        bar: "Duration | None" = None,
        during: During = None,
        add: str | Sequence[str] = (),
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
        """Return a copy of a table with the columns `is_open`, `phase` and `trading_day` added.

        It does for a table what the `tag` command does for a file. A row without a time or a product is kept, and is
        not open.

        Args:
            frame: A pandas or polars DataFrame, a polars LazyFrame, or an Arrow table. A pandas index counts as a
                column. Of a LazyFrame, the first rows are read at once, to find the columns.
            product: The product of every row: an ID, a symbol or a Product. Give this or `product_column`, not both.
            product_column: The column of product IDs or symbols. By default, one named product, product_id, symbol,
                #ric, ric or ticker.
            contract_column: A column of contract months, codes or expiry dates. A row is closed while its contract is
                not listed. A row whose cell is empty is not open, unless its symbol names a contract. If both name one,
                both must be listed.
            time_column: The column of times. By default, the only one that holds times, or else dates.
            date_column: The column of dates, where the time column has only the time of day.
            stamp: What a row's time stands for. "instant" is that moment. "end" is the end of a bar, which gets the
                labels of the moment before. "day" is the day as it is written: `is_open` says whether it trades, and
                `phase` is missing. By default dates, and midnights without a zone, are days, and other times are
                instants.
            bar: Each row is a bar of this length, such as "30min": from its time, or up to it with `stamp="end"`. It
                gets the labels of its first open instant, or else of its stamp.
            during: A window or the phases that count as open, as for `Product.during`; or a list of them.
            add: More columns: `basis`, `reason`, `session_open` and `session_close`; and for the row's contract,
                `last_trading_day`, `last_trade_time` and `trading_days_left`, which is 0 on the last.
            unknown: What to do with a row of an unknown product or contract. "stop" raises an error, and "keep" leaves
                its labels missing.
            front_month: Also add the column `front_month`, which is text such as 2026-03.
            roll_days: Roll the front month this many trading days before its last. It implies `front_month`.
            prefix: Text to put before the name of each added column, such as "eurex_".
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.
            date_order: Whether a date such as 03/04/2026 has the day first ("dmy") or the month ("mdy"). By default an
                earlier row, such as 13/03/2026, must settle it.
            time_format: The format of times in text, in pendulum's tokens (DD/MM/YY HH.mm) or strftime's. By default
                the usual formats are recognised.
            as_if_listed: Apply each product's hours outside its life too, also for a Product object.

        Raises:
            InputTypeError: `frame` is not such a table.
            InputError: A column is missing or ambiguous, an added column's name is taken, or a cell or an option cannot
                be parsed. For a cell, the error's `row` is its position.
            TimeZoneError: A time has no zone and `tz` is not given, or the clocks skip or repeat it.
            UnknownProductError: A product is not known. For a row's, see `unknown`.
            NoContractError: A contract is not known. For a row's, see `unknown`.
        """
        from eurex_sessions._labels.frames import label_frame  # It brings Arrow.

        options = LabelOptions(
            product=product,
            product_column=product_column,
            contract_column=contract_column,
            time_column=time_column,
            date_column=date_column,
            stamp=stamp,
            bar=bar,
            during=during,
            add=add,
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
