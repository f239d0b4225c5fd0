"""`python -m benchmarks [NAME ...]` prints a Markdown table, and fails if a target is missed."""

import platform
import sys
from importlib.metadata import version

from benchmarks import catalog, daily, memory, queries, service, single, startup, tagging

BENCHMARKS = {
    run.__name__: run
    for run in (
        *(single.is_open, single.counterparts, single.without_counterpart),
        *(queries.unsorted, queries.in_order, queries.million, startup.sessions, queries.last_trading_days),
        *(daily.symbols, daily.counting, daily.joining),
        *(startup.command, catalog.catalog, memory.memory, queries.mixed_products, queries.scaling),
        *(queries.during, queries.schedules, tagging.tag, service.service, service.label, service.every_route),
    )
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
libraries = ("numpy", "pandas", "polars", "pyarrow", "exchange-calendars", "pandas-market-calendars", "QuantLib")
print(f"Python {platform.python_version()}, {', '.join(f'{name} {version(name)}' for name in libraries)}\n")
print("| Work | Ours | Against | Result | Target |\n|---|---|---|---|---|")
missed = 0
for name in sys.argv[1:] or BENCHMARKS:
    for row in BENCHMARKS[name]():
        missed += not row.met
        print(
            f"| {row.work} | {row.ours} | {row.against} | {row.outcome} | {row.target}{'' if row.met else ' MISSED'} |",
            flush=True,
        )
sys.exit(bool(missed))
