"""The Product class, and a module for each kind of query."""

from eurex_sessions._product.product import Product
from eurex_sessions._product.windows import resolve

__all__ = ["Product", "resolve"]
