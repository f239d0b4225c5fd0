"""Trading hours, holidays, expiries and schedules for Eurex, right by product and date.

>>> import eurex_sessions as es
>>> es.product("FCEU").last_trading_day("2026-03")
datetime.date(2026, 3, 16)
"""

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
from eurex_sessions._terms import Terms
from eurex_sessions._vocabulary import Basis, Kind, Phase

__version__ = "0.1.0"

product = _BUILT_IN.product
products = _BUILT_IN.products
is_open = _BUILT_IN.is_open
schedule = _BUILT_IN.schedule
load = _BUILT_IN.load

__all__ = [
    "Basis",
    "Catalog",
    "Contract",
    "DelistedProductError",
    "Error",
    "InputError",
    "InputTypeError",
    "Interval",
    "Kind",
    "MissingExtraError",
    "NoContractError",
    "NoSessionError",
    "OutOfRangeError",
    "Phase",
    "Product",
    "ResolvedWindow",
    "RulesError",
    "ScheduleError",
    "Session",
    "Status",
    "Terms",
    "TimeZoneError",
    "TooLargeError",
    "UnknownHoursError",
    "UnknownProductError",
    "UnplacedRow",
    "WindowError",
    "is_open",
    "load",
    "product",
    "products",
    "resolve",
    "schedule",
]
