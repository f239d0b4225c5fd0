"""Matching the names of columns."""

import re


def column_key(header: str) -> str:
    """Normalise a column name, so that names match whatever their letter case and spacing."""
    return re.sub(r"[\s_-]+", "_", header.strip().strip('"').strip()).casefold()
