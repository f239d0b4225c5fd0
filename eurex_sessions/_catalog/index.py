"""Finding and building a rule book's products. Commands reach it through `index_of(catalog)`."""

from collections import defaultdict
from functools import cached_property

from msgspec.structs import replace

from eurex_sessions._catalog.search import ranked
from eurex_sessions._catalog.symbols import SymbolReader, without_venue
from eurex_sessions._engine.contract_names import SLOT_BY_SUFFIX
from eurex_sessions._errors import (
    AS_IF_LISTED,
    SEARCH,
    DelistedProductError,
    Message,
    Part,
    UnknownProductError,
    quoted,
)
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._product.resolved_symbol import ResolvedSymbol
from eurex_sessions._rules.assembly.product_rules import Assembler, ProductRules
from eurex_sessions._rules.assembly.validate import is_id
from eurex_sessions._rules.files.built_in import PRODUCTS
from eurex_sessions._rules.files.other_names import OtherNames, former_ids
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.product_list import UnplacedRow

_MOST_REMEMBERED = 30_000  # Symbols, of some 300 bytes each.


class ProductIndex:
    """Finds, builds and caches the products of a rule book. Unlike Catalog, it also returns delisted ones."""

    def __init__(self, book: RuleBook, unplaced: tuple[UnplacedRow, ...]) -> None:
        self.book, self.unplaced, self.assembler = book, unplaced, Assembler(book)
        self._products: dict[tuple[str, bool], Product] = {}
        self._symbols: dict[tuple[str, bool], ResolvedSymbol] = {}
        self.names = OtherNames(book)

    def product(self, id: str, as_if_listed: bool = False) -> Product:
        """Return the product with this exact ID, or this former one. For any other symbol, use `resolve`."""
        if (id, as_if_listed) not in self._products:
            self._products.setdefault((id, as_if_listed), Product(ProductCalendar(self.rules(id), as_if_listed)))
        return self._products[id, as_if_listed]

    def resolve(self, symbol: str, as_if_listed: bool = False) -> ResolvedSymbol:
        """Return the product, and any contract, that a symbol names. An exact ID wins over every other reading."""
        if (found := self._symbols.get((symbol, as_if_listed))) is None:
            id = symbol.strip().upper()
            reading = (id, None) if self._is_id(id) else SymbolReader(self.names, self._is_id).read(symbol[:200])
            if reading is None:
                raise self._unknown(id)
            found = ResolvedSymbol(self.product(reading[0], as_if_listed), reading[1])
            if calendar_of(found.product).is_delisted and not as_if_listed:
                raise DelistedProductError(
                    f"{found.product.id} ({found.product.name}) was delisted, on a date that is not known; ",
                    AS_IF_LISTED,
                    argument="product",
                )
            if len(self._symbols) > _MOST_REMEMBERED:
                self._symbols.clear()
            self._symbols[symbol, as_if_listed] = found
        return found

    def _is_id(self, text: str) -> bool:
        name = text.lower()
        holders = (PRODUCTS, *self.book.layers) if self.book.is_built_in(name) else self.book.layers
        is_product = any(name in layer.data.get("products", ()) for layer in holders)
        return is_product or (is_id(text) and bool(self.book.holders("groups", name)))

    def rules(self, name: str) -> ProductRules:
        if links := self.book.links(name, ("products", "groups")):
            return self.assembler.assemble(links)
        former = former_ids()[name]
        whole = self.rules(former.product)
        return replace(whole, shared=whole.shared.of_slot(SLOT_BY_SUFFIX[former.suffix]), former_id=name)

    @cached_property
    def ids_by_family(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self.book.names("products"):
            titles = (link.entry.title for link in reversed(self.book.descent(self.book.links(name, ("products",)))))
            found[next(filter(None, titles), "Other")].append(name.upper())
        return dict(found)

    def _unknown(self, id: str) -> UnknownProductError:
        if row := next((row for row in self.unplaced if row.product == id), None):
            return UnknownProductError(f"the product was not placed: {row}", argument="product")
        # Among thousands of IDs, the nearest in spelling is mostly another product. So only two swapped letters count.
        swaps = {id[:at] + id[at + 1] + id[at] + id[at + 2 :] for at in range(min(len(id), 40) - 1)}
        typos, roots = list(filter(self._is_id, swaps)), self.names.roots.get(without_venue(id).partition(" ")[0], [])
        hint: Part = Message("search with ", SEARCH)
        if roots:
            whose = " or ".join(dict.fromkeys(f"{one.product} ({one.vendor})" for one in roots))
            hint = f"a vendor's root alone is not a symbol, and this one may mean {whose}"
        elif len(typos) == 1 and len(id) >= 4:
            hint = f"did you mean {typos[0]}?"
        return UnknownProductError(f"unknown product {quoted(id)}: ", hint, argument="product")

    def search(self, text: str, section: str) -> list[Product]:
        """Return the products or groups that match the words of `text`, best match first."""
        return [self.product(name.upper()) for name in ranked(self.book, self.names, text, section)]
