"""Settlement windows and volume-weighted prices: Eurex US Contract Specifications, FX Futures."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Context, Decimal, localcontext
from typing import Any

from eurex_sessions._arrays.hints import Day, Month, TableLike
from eurex_sessions._arrays.instants import Instants
from eurex_sessions._arrays.records import cells, read_columns
from eurex_sessions._catalog.catalog import as_product
from eurex_sessions._clearing.checks import quantity
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.units import MINUTE, MISSING, one, to_date, to_datetime
from eurex_sessions._errors import InputError
from eurex_sessions._parse.day import one_day
from eurex_sessions._parse.failures import Unit
from eurex_sessions._parse.instant import Tz, aware_nanoseconds
from eurex_sessions._parse.values import single
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.settlement_times import DailySettlement
from eurex_sessions._results import WithBasis
from eurex_sessions._rules.files.records import SettlementRecord
from eurex_sessions._terms import exact

_OVERRULE = "The exchange sets another price if the average does not reflect the market."


@dataclass(frozen=True, kw_only=True)
class SettlementPrice(WithBasis):
    """A settlement price, from `SettlementWindow.price`.

    Attributes:
        price: The volume-weighted average, not rounded. None if there are too few trades: the exchange then decides.
        trades: The positions of the rows that were used, from 0, oldest trade first.
        reason: Which trades were used, or why there is no price.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
    """

    price: Decimal | None
    trades: tuple[int, ...]
    reason: str


@dataclass(frozen=True, kw_only=True)
class SettlementWindow(WithBasis):
    """The time in which trades count towards a settlement price, from `daily_settlement` or `final_settlement`.

    Where no source gives the method, only `end` is known, and `start` and the two numbers are None.

    Attributes:
        start: The start of the window in UTC, which is included.
        end: The reference time of the price in UTC. It ends the window, and is not included.
        least_trades: The number of trades needed. The price is made from that many of the window's last trades.
        all_of_last_minutes: If this many final minutes have more than `least_trades` trades, all of those are used
            instead. None if there is no such rule.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
    """

    start: datetime | None
    end: datetime
    least_trades: int | None
    all_of_last_minutes: int | None

    def price(self, trades: "TableLike", *, tz: Tz = None, unit: Unit = None) -> SettlementPrice:
        """Return the settlement price that one contract's trades give: their volume-weighted average, not rounded.

        Args:
            trades: The columns time, price and quantity, as a DataFrame, an Arrow table, a dict of columns, or rows.
                Rows may be in any order. Of trades at the same instant, the later row is the later trade.
            tz: The time zone of times that have none, such as "CET".
            unit: The unit of Unix timestamps: s, ms, us or ns.

        Raises:
            InputError: No source gives the method, a column or a time is missing or cannot be parsed, a price is not
                above zero, or a quantity is not a whole number above zero.
        """
        if self.start is None or self.least_trades is None:
            raise InputError("no source says which trades make this settlement price: only its time is known")
        times, prices, sizes = _read_trades(trades, tz, unit)
        start, end = aware_nanoseconds(self.start), aware_nanoseconds(self.end)
        inside = sorted((row for row, time in enumerate(times) if start <= time < end), key=times.__getitem__)
        final = [row for row in inside if times[row] >= end - (self.all_of_last_minutes or 0) * MINUTE]
        price, used = None, final if len(final) > self.least_trades else inside[-self.least_trades :]
        if len(used) < self.least_trades:
            used, reason = [], f"{len(inside)} of the {self.least_trades} trades needed: the exchange decides the price"
        else:
            reason = f"all {len(used)} trades of the final minute" if used is final else f"the last {len(used)} trades"
            with localcontext(Context(prec=28)):
                price = sum((prices[row] * sizes[row] for row in used), Decimal(0)) / sum(sizes[row] for row in used)
        notes = (_OVERRULE, *self.notes)
        return SettlementPrice(
            price=price, trades=tuple(used), reason=reason, basis=self.basis, notes=notes, sources=self.sources
        )


def daily_settlement(product: str | Product, day: "Day") -> SettlementWindow:
    """Return the window of a trading day's settlement price. Its `end` is the reference time.

    Args:
        product: A product ID, a symbol or a Product.
        day: A trading day.

    Raises:
        UnknownProductError: The product is not known.
        NoSessionError: The product does not trade on `day`.
        UnknownHoursError: No source gives the product's settlement time.
        InputError: `day` is not a day, or is before the first one whose settlement time is known.

    Example:
        >>> print(daily_settlement("USD-EUR", "2006-06-01").start)
        2006-06-01 18:45:00+00:00
    """
    product = as_product(product)
    calendar, number = calendar_of(product), one_day(day)
    settlement = DailySettlement(calendar)
    if number < settlement.first:
        raise InputError(
            f"no source gives the time of the daily settlement price of {product.id} before {to_date(settlement.first)}"
        )
    session = product.session(to_date(number))
    provenance = Provenance(session.basis, session.sources, session.notes) | settlement.history.behind(number)
    return _window(settlement.rule, int(settlement.on(one(number))[0]), provenance)


def final_settlement(product: str | Product, month: "Month") -> SettlementWindow:
    """Return the window of a contract's final settlement price, which ends with its last trade.

    Args:
        product: A product ID, a symbol or a Product.
        month: The contract's month, such as 2006-06.

    Raises:
        UnknownProductError: The product is not known.
        NoContractError: The product has no such contract.
        InputError: No source says which trades make the price, or `month` cannot be parsed.
    """
    product = as_product(product)
    rule = calendar_of(product).rules.entry.final_settlement
    if not (rule and rule.trades and rule.minutes):
        raise InputError(f"no source says which trades make the final settlement price of {product.id}")
    contract = product.contract(single(month, "month"))
    return _window(rule, aware_nanoseconds(contract.last_trade_time), contract)


def _window(rule: SettlementRecord, end: int, behind: WithBasis | Provenance) -> SettlementWindow:
    return SettlementWindow(
        start=to_datetime(end - rule.minutes * MINUTE) if rule.minutes and rule.trades else None,
        end=to_datetime(end),
        least_trades=rule.trades,
        all_of_last_minutes=rule.all_of_last_minutes,
        basis=behind.basis,
        notes=behind.notes,
        sources=behind.sources,
    )


def _read_trades(trades: Any, tz: Tz, unit: Unit) -> tuple[list[int], list[Decimal], list[int]]:
    time, *others = read_columns(trades, "trades", ("time", "price", "quantity"))
    times, prices, sizes = cells([Instants(time, tz, unit).values().tolist(), *others], "trades")
    if MISSING in times:
        raise InputError(f"the trade at position {times.index(MISSING)} has no time")
    prices = [exact(price, f"the price at position {row}") for row, price in enumerate(prices)]
    if wrong := [row for row, price in enumerate(prices) if price <= 0]:
        raise InputError(f"the price at position {wrong[0]} must be above zero, and is {prices[wrong[0]]}")
    return times, prices, [quantity(size, f"the quantity at position {row}", least=1) for row, size in enumerate(sizes)]
