"""Trading hours, holidays, expiries and schedules for Eurex, right by product and date.

>>> import eurex_sessions as es
>>> es.product("FCEU").last_trading_day("2026-03")
datetime.date(2026, 3, 16)
"""

import importlib as _importlib
import typing as _typing

from eurex_sessions._catalog import BUILT_IN as _BUILT_IN
from eurex_sessions._catalog import Catalog
from eurex_sessions._errors import (
    DelistedProductError,
    Error,
    InputError,
    InputTypeError,
    MissingExtraError,
    NoContractError,
    NoSessionError,
    OutOfRangeError,
    RulesError,
    ScheduleError,
    TimeZoneError,
    TooLargeError,
    UnknownHoursError,
    UnknownProductError,
    WindowError,
)
from eurex_sessions._product import Product
from eurex_sessions._resolve import resolve
from eurex_sessions._results import Contract, Interval, ResolvedWindow, Session, Status
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._schedule.schedule import Schedule
from eurex_sessions._schedule.waiting import wait, wait_async
from eurex_sessions._terms import Terms
from eurex_sessions._vocabulary import Basis, Kind, Phase

__version__ = "0.1.0"

product = _BUILT_IN.product
products = _BUILT_IN.products
is_open = _BUILT_IN.is_open
schedule = _BUILT_IN.schedule
load = _BUILT_IN.load

__all__ = [
    "Attribution",
    "Basis",
    "Catalog",
    "Contract",
    "DelistedProductError",
    "DelistingReference",
    "Error",
    "InputError",
    "InputTypeError",
    "Interval",
    "Kind",
    "MipTimeline",
    "MissingExtraError",
    "NoContractError",
    "NoSessionError",
    "OutOfRangeError",
    "Phase",
    "Product",
    "ResolvedWindow",
    "RulesError",
    "Schedule",
    "ScheduleError",
    "Session",
    "SettlementPrice",
    "SettlementWindow",
    "Status",
    "Termination",
    "Terms",
    "Tier",
    "TimeZoneError",
    "TooLargeError",
    "UnknownHoursError",
    "UnknownProductError",
    "UnplacedRow",
    "WindowError",
    "daily_settlement",
    "delisting_reference",
    "final_settlement",
    "is_open",
    "load",
    "mip_attribution",
    "mip_timeline",
    "product",
    "products",
    "resolve",
    "schedule",
    "wait",
    "wait_async",
]

if _typing.TYPE_CHECKING:
    from eurex_sessions._clearing import (
        Attribution,
        DelistingReference,
        MipTimeline,
        SettlementPrice,
        SettlementWindow,
        Termination,
        Tier,
        daily_settlement,
        delisting_reference,
        final_settlement,
        mip_attribution,
        mip_timeline,
    )
else:

    def __getattr__(name: str) -> object:
        """The clearing calculations load on first use: the session engine needs none of them."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_importlib.import_module("eurex_sessions._clearing"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
