"""The session engine's part of the public namespace."""

from eurex_sessions._catalog.catalog import BUILT_IN, Catalog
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
from eurex_sessions._product.product import Product
from eurex_sessions._product.windows import resolve
from eurex_sessions._results import Contract, Interval, ResolvedWindow, Session, Status
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._schedule.schedule import Schedule
from eurex_sessions._schedulers.waiting import wait, wait_async
from eurex_sessions._terms import Terms
from eurex_sessions._vocabulary import Basis, Kind, Phase

product = BUILT_IN.product
products = BUILT_IN.products
is_open = BUILT_IN.is_open
schedule = BUILT_IN.schedule
load = BUILT_IN.load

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
    "Schedule",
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
    "wait",
    "wait_async",
]
