"""Eurex's productlist.csv as rules. Pickles name UnplacedRow by this path."""

from dataclasses import dataclass

from eurex_sessions._errors import quoted


@dataclass(frozen=True)
class UnplacedRow:
    """A row of a product list that did not become a product, from `Catalog.unplaced`.

    Attributes:
        file: The name of the product list's file.
        line: The row's line number in that file.
        product: The product ID in the row.
        reason: Why the row was left out.
    """

    file: str
    line: int
    product: str
    reason: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {quoted(self.product)}: {self.reason}"
