"""The entry point of the Airflow plugin. Beside Airflow 2 it offers nothing, which Airflow passes over in silence."""

from typing import Any

from airflow import __version__

IS_SUPPORTED = int(__version__.partition(".")[0]) >= 3


def __getattr__(name: str) -> Any:
    if name != "EurexPlugin":
        raise AttributeError(name)
    if not IS_SUPPORTED:
        return None
    from eurex_sessions.airflow import EurexPlugin

    return EurexPlugin
