"""Other names for the built-in products."""

import csv
from functools import cache

from eurex_sessions._rules.built_in import FOLDER


@cache
def former_ids() -> dict[str, str]:
    """IDs that Eurex merged into another product's, with that product."""
    lines = (line for line in (FOLDER / "other-names.csv").read_text("utf-8").splitlines() if line[:1] != "#")
    return {former: row["id"] for row in csv.DictReader(lines) for former in (row["former_ids"] or "").split()}
