"""The rules format, as types. docs/rules.md describes it for people."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import asdict

from eurex_sessions._engine.open_days import UNNAMED
from eurex_sessions._vocabulary import Kind

FORMAT = 1
Count = Annotated[int, Meta(ge=1, le=1_000_000_000)]
FewDays = Annotated[int, Meta(ge=1, le=250)]


class Record(Struct, kw_only=True, frozen=True, forbid_unknown_fields=True):
    pass


class Cited(Record, kw_only=True, frozen=True):
    """A record that can cite sources and notes. Each is a key of `[sources]` or `[notes]`, or the text itself."""

    source: tuple[str, ...] = ()
    basis: Literal["published", "inferred"] | None = None
    notes: tuple[str, ...] = ()


class Published(Cited, kw_only=True, frozen=True):
    published_from: date | None = None
    published_until: date | None = None


class EraRecord(Published, kw_only=True, frozen=True):
    start: date | None = field(default=None, name="from")
    until: date | None = None
    like: str | None = None


class HoursRecord(EraRecord, kw_only=True, frozen=True):
    pre_trading: str | None = None
    opening_auction: str | None = None
    continuous: str | None = None
    closing_auction: str | None = None
    post_trading: str | None = None
    off_book: str | None = None
    off_book_post_trading: str | None = None


class OtherMonthsRecord(Record, kw_only=True, frozen=True):
    last_trading_day: str | None = None
    final_settlement_day: str | None = None
    delivery_day: str | None = None
    last_trade: str | None = None
    exercise_until: str | None = None


class ExpiryRecord(EraRecord, kw_only=True, frozen=True):
    last_trading_day: str | None = None
    final_settlement_day: str | None = None
    delivery_day: str | None = None
    last_trade: str | None = None
    last_trade_in: dict[str, str] | None = None
    also_closed: str | None = None
    except_week_of: str | None = None
    exercise_until: str | None = None
    dates: tuple[date, ...] | None = None
    other_months: OtherMonthsRecord | None = None


class ListingRecord(EraRecord, kw_only=True, frozen=True):
    contracts: str | None = None
    no_new_after: date | None = None
    may_exist: bool | None = None


class AnnualRecord(Record, kw_only=True, frozen=True):
    name: str
    on: str
    clearing: bool = False
    start: date | None = field(default=None, name="from")
    until: date | None = None


class CalendarRecord(Published, kw_only=True, frozen=True):
    title: str
    like: str | None = None
    annual: tuple[AnnualRecord, ...] = ()
    market: str | None = None
    cash_markets: tuple[str, ...] = ()


class Notice(Cited, kw_only=True, frozen=True):
    """The base of closures, early closes and halts on given days. A plain Notice is an opening: it lifts a closure."""

    applies_to: Annotated[tuple[str, ...], Meta(min_length=1)]
    days: tuple[date, ...] = ()
    name: Annotated[str, Meta(min_length=1)] = UNNAMED


class ClosureRecord(Notice, kw_only=True, frozen=True):
    whose: str | None = None
    clearing: bool = True


class EarlyCloseRecord(Notice, kw_only=True, frozen=True):
    at: str | None = None
    year_end: bool = False
    off_book: bool = True


class HaltRecord(Notice, kw_only=True, frozen=True):
    """An outage. Without a `start` it begins at the open, and without an `end` it lasts to the close."""

    name: Annotated[str, Meta(min_length=1)] = "Outage"
    start: str | None = None
    end: str | None = None


class TermsRecord(Record, kw_only=True, frozen=True):
    cash_market: str | None = None
    base_currency: str | None = None
    currency: str | None = None
    contract_size: Decimal | None = None
    tick: Decimal | None = None
    tick_from: dict[Decimal, Decimal] | None = None
    spread_tick: Decimal | None = None
    strike_step: Decimal | None = None
    settlement: Literal["physical", "cash"] | None = None
    block_size: Count | None = None
    enlight_block_size: Count | None = None
    order_multiple: Count | None = None
    max_term_months: Count | None = None
    as_of: str | None = None


class SettlementRecord(Published, kw_only=True, frozen=True):
    at: str | None = None
    year_end_at: str | None = None
    start: date | None = field(default=None, name="from")
    trades: Count | None = None
    minutes: Annotated[int, Meta(ge=1, le=1440)] | None = None
    all_of_last_minutes: Annotated[int, Meta(ge=1, le=1440)] | None = None


class MipRecord(Record, kw_only=True, frozen=True):
    announce_within_days: FewDays
    process_after_days: FewDays
    confirm_by: str
    second_announcement_by: str
    notify_within_minutes: Annotated[int, Meta(ge=1, le=1440)]
    notes: tuple[str, ...] = ()


class Entry(Cited, kw_only=True, frozen=True):
    """A family, a group or a product. It inherits the keys that it leaves out from the entry named by `like`."""

    like: str | None = None
    group: str | None = None
    amend: bool | None = None
    name: str | None = None
    isin: str | None = None
    title: str | None = None
    exchange: str | None = None
    home: str | None = None
    home_from: date | None = None
    home_by_cash_market: bool | None = None
    only_homes: tuple[str, ...] | None = None
    zone: str | None = None
    hours: str | None = None
    expiry: str | None = None
    listing: str | None = None
    weekly_expiry: str | None = None
    weekly_listing: str | None = None
    month_end_expiry: str | None = None
    month_end_listing: str | None = None
    daily_expiry: str | None = None
    daily_listing: str | None = None
    last_trade: str | None = None
    exercise_until: str | None = None
    exercise_from: date | None = None
    paid_in: tuple[str, ...] | None = None
    not_before: date | None = None
    first_day: date | None = None
    last_day: date | None = None
    listed_by: date | None = None
    last_seen: date | None = None
    gone_by: date | None = None
    delisted: bool | None = None
    inferred: tuple[Literal["hours", "country", "home", "expiry", "listing", "life"], ...] = ()
    list_type: str | None = None
    product_group: str | None = None
    unchecked: tuple[Literal["opening_auction"], ...] | None = None
    bloomberg: str | None = None
    reuters: str | None = None
    terms: TermsRecord | None = None
    daily_settlement: SettlementRecord | None = None
    final_settlement: SettlementRecord | None = None
    mip: MipRecord | None = None
    delisting_days: FewDays | None = None


ERA_SECTIONS: dict[str, type[EraRecord]] = {"hours": HoursRecord, "expiry": ExpiryRecord, "listing": ListingRecord}
ENTRY_SECTIONS = ("families", "groups", "products")
NAMED_SECTIONS: dict[str, Any] = {
    "sources": str,
    "notes": str,
    "holidays": CalendarRecord,
    **ERA_SECTIONS,
    **dict.fromkeys(ENTRY_SECTIONS, Entry),
}
NOTICE_SECTIONS: dict[str, type[Notice]] = {
    "closures": ClosureRecord,
    "openings": Notice,
    "early_closes": EarlyCloseRecord,
    "halts": HaltRecord,
}


def rule_key(section: str, kind: Kind) -> str:
    """The key by which an entry names its hours, or its expiry or listing of one kind."""
    return section if kind is Kind.MONTHLY else f"{kind}_{section}"


RULE_KEYS = {
    "hours": ("hours",),
    **{name: tuple(rule_key(name, kind) for kind in Kind) for name in ("expiry", "listing")},
}


def stated(record: Struct) -> dict[str, Any]:
    """The fields to which a record gives a value."""
    return {name: value for name, value in asdict(record).items() if value is not None}
