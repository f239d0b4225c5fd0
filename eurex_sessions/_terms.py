"""A product's contract terms, as exact numbers."""

from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any

from eurex_sessions._errors import InputError, quoted
from eurex_sessions._rules.files.records import Entry, stated

__all__ = ["Terms"]


@dataclass(frozen=True, kw_only=True)
class Terms:
    """A product's contract terms, from `Product.terms`. A term that no source gives is None.

    Attributes:
        group: The ID of Eurex's product group.
        cash_market: The market of the underlying.
        base_currency: The base currency of an FX product.
        currency: The currency that prices are quoted in. Ticks, tick values and strikes are in it too.
        contract_size: The size of one contract: units of the base currency, shares, or `currency` per index point.
        ticks: Pairs of a price and the tick that applies from that price, lowest first. Empty if none is known.
        spread_tick: The tick of a calendar spread.
        strike_step: The step between strikes.
        settlement: "physical" or "cash".
        block_size: The smallest block trade in TES, in contracts.
        enlight_block_size: The smallest block trade in EnLight or with a QTPIP, in contracts.
        order_multiple: Orders must be a multiple of this many contracts.
        max_term_months: The longest term, in months.
        as_of: The date of terms that are old and may have changed since, such as 2016-02.

    Example:
        >>> import eurex_sessions as es
        >>> terms = es.product("BVB").terms
        >>> terms.tick_size(), terms.tick_size("0.80"), terms.tick_value
        (Decimal('0.01'), Decimal('0.05'), Decimal('1.00'))
    """

    group: str | None = None
    cash_market: str | None = None
    base_currency: str | None = None
    currency: str | None = None
    contract_size: Decimal | None = None
    ticks: tuple[tuple[Decimal, Decimal], ...] = field(default=())
    spread_tick: Decimal | None = None
    strike_step: Decimal | None = None
    settlement: str | None = None
    block_size: int | None = None
    enlight_block_size: int | None = None
    order_multiple: int | None = None
    max_term_months: int | None = None
    as_of: str | None = field(default=None, compare=False)

    @property
    def quote_currency(self) -> str | None:
        """The same as `currency`, by its name in FX."""
        return self.currency

    @property
    def tick_value(self) -> Decimal | None:
        """What the smallest tick is worth on one contract, in `currency`. None if the tick or the size is not known."""
        tick = self.tick_size()
        return None if tick is None or self.contract_size is None else tick * self.contract_size

    def tick_size(self, price: Decimal | float | str | None = None) -> Decimal | None:
        """Return the tick size at a price, or None if no source gives it.

        Args:
            price: The price or premium. One on a threshold takes the larger tick. By default, the smallest tick is
                returned.

        Raises:
            InputError: `price` is negative, or is not a number.
        """
        level = Decimal(0) if price is None else exact(price, "the price")
        if level < 0:
            raise InputError(f"the price must not be negative, and is {level}")
        return next((tick for start, tick in reversed(self.ticks) if level >= start), None)


def terms_of(entry: Entry) -> Terms:
    values = stated(entry.terms) if entry.terms else {}
    values["as_of"] = values.get("as_of") or None
    tick, steps = values.pop("tick", None), values.pop("tick_from", {})
    ticks = ([(Decimal(0), tick)] if tick else []) + sorted(steps.items())
    return Terms(group=entry.group, ticks=tuple(ticks), **values)


def exact(value: Any, name: str) -> Decimal:
    """A finite number as it is written: 0.1 is a tenth, not the float nearest to it."""
    try:
        if (number := Decimal(str(value))).is_finite():
            return number
    except InvalidOperation:
        pass
    raise InputError(f"{name} must be a number, not {quoted(value)}")
