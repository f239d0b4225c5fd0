"""Trading hours, holidays, expiries and schedules for Eurex, right by product and date.

>>> import eurex_sessions as es
>>> es.product("FCEU").last_trading_day("2026-03")
datetime.date(2026, 3, 16)
"""

import typing as _typing

__version__ = "0.1.0"

if _typing.TYPE_CHECKING:
    from eurex_sessions._api import *  # noqa: F403
    from eurex_sessions._clearing import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Names load on first use: the command line starts sooner, and the engine never brings the calculations."""
        from importlib import import_module

        if name == "__all__":
            return [name for part in ("_api", "_clearing") for name in import_module(f"{__name__}.{part}").__all__]
        for part in () if name.startswith("_") else ("_api", "_clearing"):
            if name in (module := import_module(f"{__name__}.{part}")).__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
