"""The path by which pickles name the functions that restore them. Neither it nor their arguments may change."""

from eurex_sessions._catalog.storing import catalog, product, schedule

__all__ = ["catalog", "product", "schedule"]
