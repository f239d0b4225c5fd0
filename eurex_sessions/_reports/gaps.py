"""`gaps`."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from eurex_sessions._arrays.frames import TableRows, joined, picked, repeated, table_rows
from eurex_sessions._engine.units import MICROSECOND, SECOND
from eurex_sessions._engine.zones import Zone
from eurex_sessions._errors import InputError
from eurex_sessions._parse.duration import duration_text
from eurex_sessions._product.gaps import Gaps
from eurex_sessions._reports.arguments import local_zone
from eurex_sessions._reports.for_people import clock, table
from eurex_sessions._reports.report import Report
from eurex_sessions._text.display import counted

_MOST_SHOWN = 40


def gaps(by_product: dict[str, Gaps], rows_read: int, tz: str | None) -> Report:
    """Return the gaps in order of time, with `missing` in seconds. For people, the longest come first."""
    if not by_product:
        raise InputError("it has no row with both a time and a known product")
    tables = [{"product": repeated(id, len(one.table["start"])), **one.table} for id, one in by_product.items()]
    found, local = joined(tables, "start"), local_zone(tz)
    missing = np.asarray(found["missing"]).view(np.int64)

    def lines() -> Iterator[str]:
        if len(missing):
            longest = table_rows(picked(found, np.argsort(-missing, kind="stable")[:_MOST_SHOWN]))
            cells = (
                (
                    *(row["product"], _length(row["missing"] // MICROSECOND * 1000)),
                    *(_moment(row[edge], local) for edge in ("start", "end")),
                    "yes" if row["halted"] else None,
                )
                for row in longest
            )
            yield from table(["product", "missing", f"from ({local.place})", "to", "outage"], cells)
            if len(missing) > _MOST_SHOWN:
                yield f"... and {len(missing) - _MOST_SHOWN:,} more, which CSV and JSON have."
        lost, whole = sum(missing.tolist()), sum(one.trading_time for one in by_product.values())
        share = f"{(whole - lost) * 10_000 // whole / 100:.2f}%" if lost else "100%"
        verdict = f"{counted(len(missing), 'gap')}, {_length(lost)} in all" if lost else "No gap"
        products = f" of {len(by_product):,} products" if len(by_product) > 1 else ""
        yield f"{verdict}. The {counted(rows_read, 'row')}{products} cover {share} of {_length(whole)} of trading time."

    seconds = missing // SECOND if not (missing % SECOND).any() else missing / SECOND
    return Report("gaps", list(found), TableRows(found | {"missing": seconds}), lines, (), tz)


def _length(nanoseconds: int) -> str:
    return duration_text(nanoseconds) or f"{nanoseconds / SECOND:.3g}s"


def _moment(moment: datetime, zone: Zone) -> str:
    day = moment.astimezone(zone.info).date()
    return f"{day:%a %Y-%m-%d} {clock(moment, zone, day)}"
