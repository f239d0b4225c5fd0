"""Writes calendars/markets/ from exchange-calendars, for each market that a built-in calendar names."""

import csv
from importlib.metadata import version

from eurex_sessions._engine.open_days import UNNAMED
from eurex_sessions._engine.units import WIDE_FIRST_DAY, WIDE_LAST_DAY, to_date
from eurex_sessions._rules.assembly.markets import MARKETS, library_closures
from eurex_sessions._rules.files.built_in import built_in_files


def closed_weekdays(code):
    """Where holidays share a day, the first that has a name gives it."""
    names = {}
    for name, days in sorted(library_closures(code).items(), key=lambda item: item[0] == UNNAMED):
        for day in days:
            if WIDE_FIRST_DAY <= day <= WIDE_LAST_DAY and to_date(day).weekday() < 5:
                names.setdefault(to_date(day), name)
    return sorted(names.items())


MARKETS.mkdir(exist_ok=True)
records = [file.get("holidays", name) for file in built_in_files("holidays") for name in file.names("holidays")]
for code in {record.market for record in records if record.market}:
    with (MARKETS / f"{code}.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f"# From exchange-calendars {version('exchange-calendars')} (Apache-2.0), by `make markets`.\n")
        csv.writer(file, lineterminator="\n").writerows([("day", "holiday"), *closed_weekdays(code)])
