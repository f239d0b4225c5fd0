"""Trading hours, holidays, expiries and schedules for Eurex, right by product and date.

>>> import eurex_sessions as es
>>> es.product("FCEU").last_trading_day("2026-03")
datetime.date(2026, 3, 16)
"""

import typing as _typing

__version__ = "0.3.0"

_PARTS = ("_errors", "_vocabulary", "_results", "_terms", "_product", "_catalog", "_schedulers", "_clearing")

if _typing.TYPE_CHECKING:
    from eurex_sessions._catalog import *  # noqa: F403
    from eurex_sessions._clearing import *  # noqa: F403
    from eurex_sessions._errors import *  # noqa: F403
    from eurex_sessions._product import *  # noqa: F403
    from eurex_sessions._results import *  # noqa: F403
    from eurex_sessions._schedulers import *  # noqa: F403
    from eurex_sessions._terms import *  # noqa: F403
    from eurex_sessions._vocabulary import *  # noqa: F403
else:
    from importlib import import_module as _import_module

    def __getattr__(name: str) -> object:
        """Names load on first use: the command line starts sooner, and the engine never brings the calculations."""
        modules = (_import_module(f"{__name__}.{part}") for part in _PARTS)
        if name == "__all__":
            return sorted(name for module in modules for name in module.__all__)
        for module in () if name.startswith("_") else modules:
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
