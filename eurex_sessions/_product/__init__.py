"""One product, and each kind of question that can be put to it."""

from eurex_sessions._product.product import Product
from eurex_sessions._product.windows import resolve

__all__ = ["Product", "resolve"]
