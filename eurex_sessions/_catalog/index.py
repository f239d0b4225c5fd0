"""Finding and building a rule book's products. Commands reach it through `index_of(catalog)`."""

from eurex_sessions._errors import UnknownProductError, did_you_mean, shown
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product
from eurex_sessions._rules.product_list import UnplacedRow
from eurex_sessions._rules.product_rules import Assembler
from eurex_sessions._rules.rulebook import RuleBook


class ProductIndex:
    """Unlike Catalog, it also gives the products that were delisted."""

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...]) -> None:
        self.book, self.unplaced, self.assembler = book, unplaced, Assembler(book)
        self._products: dict[tuple[str, bool], Product] = {}

    def product(self, id: str, as_if_listed: bool = False) -> Product:
        if (id, as_if_listed) not in self._products:
            links = self.book.links(id, ("products", "groups")) if id.isascii() and len(id) < 40 else []
            if not links:
                raise self._unknown(id)
            self._products[id, as_if_listed] = Product(ProductCalendar(self.assembler.assemble(links), as_if_listed))
        return self._products[id, as_if_listed]

    def _unknown(self, id: str) -> UnknownProductError:
        if row := next((row for row in self.unplaced if row.product == id), None):
            return UnknownProductError(f"the product was not placed: {row}")
        known = map(str.upper, self.book.names("products", "groups"))
        hint = did_you_mean(id, known, "search with `eurex-sessions products TEXT`, or ask by its group ID")
        return UnknownProductError(f"unknown product {shown(id)}: {hint}")

    def search(self, text: str, section: str) -> list[Product]:
        found = []
        for name in self.book.names(section):
            one = self.product(name.upper())
            words = " ".join(
                filter(None, (one.id, one.name, one.family, one.group, one.terms.currency, one.terms.base_currency))
            )
            if all(word in words.casefold() for word in text.casefold().split()):
                found.append(one)
        return found
