"""What a symbol stands for."""

from collections.abc import Iterable
from typing import NamedTuple

from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._product.instrument import Instrument
from eurex_sessions._product.product import Product, calendar_of


class ResolvedSymbol(NamedTuple):
    """A product, and the contract if the symbol names one."""

    product: Product
    contract: ContractRef | None = None

    def instrument(self) -> Instrument:
        calendar = calendar_of(self.product)
        return Instrument(calendar, self.contract) if self.contract else Instrument(calendar)


def each_once(products: Iterable[Product]) -> list[Product]:
    """Return the products without repeats, in order. Former IDs of one product count as different."""
    return list({calendar_of(product).symbol: product for product in products}.values())
