"""Matching the names of columns."""

import re


def column_key(header: str) -> str:
    """A column's name, whatever its letter case and spacing."""
    return re.sub(r"[\s_-]+", "_", header.strip().strip('"').strip()).casefold()
