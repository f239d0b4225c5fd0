"""What a symbol stands for."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from eurex_sessions._parse.day_part import texts_of_parts
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.product import Product, calendar_of


class ResolvedSymbol(NamedTuple):
    """A product, and the contract if the symbol names one."""

    product: Product
    contract: ContractRef | None = None

    def during(self, given: Any) -> "ResolvedSymbol":
        """Return this symbol with its product cut to a `during` argument: None, one text or several."""
        texts = texts_of_parts(given)
        return ResolvedSymbol(Product(calendar_of(self.product).during(texts)), self.contract) if texts else self

    def instrument(self) -> Instrument:
        calendar = calendar_of(self.product)
        return Instrument(calendar, self.contract) if self.contract else Instrument(calendar)


def each_once(products: Iterable[Product]) -> list[Product]:
    """Return the products without repeats, in order. Former IDs or parts of one product's day count as different."""
    return list({(calendar_of(one).symbol, calendar_of(one).part): one for one in products}.values())


def twins(products: Iterable[Product]) -> list[list[Product]]:
    """Group the products that give the same answers, apart from their ID and name, so that one can stand for all."""
    found = defaultdict(list)
    for product in products:
        calendar = calendar_of(product)
        found[calendar.twin, calendar.rules.entry.terms and calendar.rules.entry.terms.settlement].append(product)
    return list(found.values())
