"""From IDs to products, under the built-in rules or a user's."""

from eurex_sessions._catalog import storing as storing
from eurex_sessions._catalog.catalog import BUILT_IN, Catalog
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._schedule.schedule import Schedule

agenda = BUILT_IN.agenda
product = BUILT_IN.product
products = BUILT_IN.products
contract = BUILT_IN.contract
label = BUILT_IN.label
is_open = BUILT_IN.is_open
schedule = BUILT_IN.schedule
load = BUILT_IN.load

__all__ = [
    "Catalog",
    "Schedule",
    "UnplacedRow",
    "agenda",
    "contract",
    "is_open",
    "label",
    "load",
    "product",
    "products",
    "schedule",
]
