"""Pickling catalogs, products and schedules.

Restoring one needs a catalog, which the lower layers cannot import, so their reducers are registered here.
"""

import copyreg
from functools import lru_cache, partial, reduce

from eurex_sessions._catalog.catalog import BUILT_IN, Catalog, index_of
from eurex_sessions._product.product import Product, calendar_of, product_state
from eurex_sessions._rules.packing import LAYOUT, pack, unpack
from eurex_sessions._schedule.schedule import Schedule, make_schedule, schedule_state


@lru_cache(maxsize=32)
def catalog(version: int, rules: str) -> Catalog:
    book = unpack(version, rules)
    return Catalog(book) if book.layers else BUILT_IN


def product(version: int, id: str, as_if_listed: bool, rules: str, *during: str) -> Product:
    return reduce(Product.during, during, catalog(version, rules).product(id, as_if_listed=as_if_listed))


def schedule(version: int, text: str, as_if_listed: bool, rules: str) -> Schedule:
    find = partial(index_of(catalog(version, rules)).resolve, as_if_listed=as_if_listed)
    return make_schedule(text, find, is_stored=True)


catalog.__module__ = product.__module__ = schedule.__module__ = "eurex_sessions._stored"  # The path in pickles.
copyreg.pickle(Catalog, lambda one: (catalog, (LAYOUT, pack(index_of(one).book))))
copyreg.pickle(Product, lambda one: (product, (*product_state(one), *calendar_of(one).part.texts)))
copyreg.pickle(Schedule, lambda one: (schedule, tuple(schedule_state(one).values())))
