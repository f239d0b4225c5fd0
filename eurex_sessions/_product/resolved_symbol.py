"""What a symbol stands for."""

from functools import cached_property
from typing import Any

from eurex_sessions._engine.one_or_many import IntOrArray
from eurex_sessions._engine.units import Ints
from eurex_sessions._product.contract_ref import ContractRef
from eurex_sessions._product.product import Product, calendar_of


class ResolvedSymbol:
    """A product, and the contract if one is named."""

    def __init__(self, product: Product, contract: ContractRef | None = None) -> None:
        self.product, self.contract = product, contract

    @cached_property
    def spans(self) -> tuple[Ints, Ints] | None:
        """When the contract is listed. A symbol that names none sets no limit."""
        return self.contract.spans(calendar_of(self.product)) if self.contract else None

    def is_open(self, instant: int, phase: str | None, contract: Any = None) -> bool:
        return bool(self.is_listed(instant)) and self.product.is_open(
            instant, unit="ns", phase=phase, contract=contract
        )

    def is_listed(self, instants: IntOrArray) -> IntOrArray:
        if self.spans is None:
            return True
        return self.spans[0].searchsorted(instants, "right") > self.spans[1].searchsorted(instants, "right")
