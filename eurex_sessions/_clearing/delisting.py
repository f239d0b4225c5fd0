"""When a stock tracking future's underlying is delisted: Eurex Contract Specifications, Number 1.27.10."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from eurex_sessions._arrays.arguments import OneValue
from eurex_sessions._arrays.day_columns import read_counts
from eurex_sessions._arrays.hints import Day
from eurex_sessions._catalog.catalog import as_product
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import InputError
from eurex_sessions._parse.day import one_day
from eurex_sessions._product.days import add_trading_days
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._results import WithBasis

_FAIR_VALUE = (
    "Settlement is at fair value, from the average settlement price of these days, interest and expected "
    "dividends. The rule text does not give the formula, so no price is computed."
)
_COUNTED = "The rule text says days; they are counted as the product's trading days."
_INSOLVENCY = "Settlement is at the underlying's closing price of this day."


@dataclass(frozen=True, kw_only=True)
class DelistingReference(WithBasis):
    """The result of `delisting_reference`.

    Attributes:
        days: The days whose prices settle the contracts, oldest first.
        method: A description of how those prices are used.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
    """

    days: tuple[date, ...]
    method: str


def delisting_reference(product: str | Product, day: "Day", *, insolvency: bool = False) -> DelistingReference:
    """Return the trading days whose prices settle a stock tracking future when its underlying is delisted.

    Args:
        product: A product ID, a symbol or a Product.
        day: The day of the first public announcement, or in an insolvency that of the delisting. The result is the
            trading days before it.
        insolvency: Whether the cause is an insolvency. Only the last trading day before `day` then counts.

    Raises:
        UnknownProductError: The product is not known.
        InputError: The product is not a stock tracking future, or `day` is not a day.
        OutOfRangeError: The days are outside the product's life, or outside 2000 to 2099.

    Example:
        >>> delisting_reference("1CRG", "2026-04-07", insolvency=True).days
        (datetime.date(2026, 4, 2),)
    """
    product = as_product(product)
    calendar = calendar_of(product).ignoring_gone_by
    count = calendar.rules.entry.delisting_days
    if count is None:
        raise InputError(f"no source gives a delisting rule for {product.id}: only stock tracking futures have one")
    given = OneValue(one_day(day))
    days = add_trading_days(calendar, given, read_counts(range(-1 if insolvency else -count, 0), "count")).view(
        np.int64
    )
    method = _INSOLVENCY if insolvency else _FAIR_VALUE
    cited = Provenance(
        sources=calendar.book.texts("sources", calendar.rules.entry.source), notes=() if insolvency else (_COUNTED,)
    )
    behind = cited | calendar.evidence.calendar_history.behind(int(days[0]), given.values)
    return DelistingReference(
        days=tuple(map(to_date, days)),
        method=method,
        basis=behind.basis,
        notes=(method, *behind.notes),
        sources=behind.sources,
    )
