"""Finding and building a rule book's products. Commands reach it through `index_of(catalog)`."""

from eurex_sessions._catalog.search import ranked
from eurex_sessions._errors import UnknownProductError, did_you_mean, shown
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product
from eurex_sessions._rules.other_names import former_ids
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.product_rules import Assembler, ProductRules
from eurex_sessions._rules.rulebook import RuleBook


class ProductIndex:
    """Unlike Catalog, it also gives the products that were delisted."""

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...]) -> None:
        self.book, self.unplaced, self.assembler = book, unplaced, Assembler(book)
        self._products: dict[tuple[str, bool], Product] = {}

    def product(self, id: str, as_if_listed: bool = False) -> Product:
        if (id, as_if_listed) not in self._products:
            links = self.book.links(id, ("products", "groups")) if id.isascii() and len(id) < 40 else []
            if not links and (parent := former_ids().get(id)):
                return self.product(parent, as_if_listed)
            if not links:
                raise self._unknown(id)
            self._products[id, as_if_listed] = Product(ProductCalendar(self.assembler.assemble(links), as_if_listed))
        return self._products[id, as_if_listed]

    def rules(self, name: str) -> ProductRules:
        return self.assembler.assemble(self.book.links(name, ("products", "groups")))

    def _unknown(self, id: str) -> UnknownProductError:
        if row := next((row for row in self.unplaced if row.product == id), None):
            return UnknownProductError(f"the product was not placed: {row}")
        known = map(str.upper, self.book.names("products", "groups"))
        hint = did_you_mean(id, known, "search with `eurex-sessions products TEXT`, or ask by its group ID")
        return UnknownProductError(f"unknown product {shown(id)}: {hint}")

    def search(self, text: str, section: str) -> list[Product]:
        """The best matches first."""
        return [self.product(name.upper()) for name in ranked(self.book, text, section)]
