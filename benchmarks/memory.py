"""Peak memory and time when much is asked of one process. Time is in units of one `is-open FCEU` process."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import eurex_sessions as es
from benchmarks.harness import Result, agree, process, spelt
from benchmarks.queries import instants
from benchmarks.startup import COMMAND

_EVERY_PRODUCT = """
import contextlib, eurex_sessions as es
held, at = sorted((one for one in es.products() if not one.gone_by), key=lambda one: one.id), "2026-09-09T12:00Z"
for ask in ("status", "listed", "front_month"):
    for product in held:
        with contextlib.suppress(es.NoContractError):
            getattr(product, ask)(at)
print(len(held))
"""
_KEYS = """
import zoneinfo, numpy as np, eurex_sessions as es
fesx, times = es.product("FESX"), np.arange("2026-06-01", "2026-07-01", 5, dtype="M8[m]")[::-1].copy()
zones = sorted(name for name in zoneinfo.available_timezones() if name.startswith(("America/", "Asia/", "Europe/")))
held = []
for n in range({count}):
    {work}
"""
_WORK = {
    "roll days": "fesx.front_month(times, n % 251, nth=1 + n // 251), fesx.front_month(times[0], n % 251)",
    "bar sizes": "fesx.bar_of(times, f'{n + 1}min'), fesx.bar_of(times[0], f'{n + 1}min', align='clock')",
    "zones": "fesx.is_open(times, tz=zones[n % len(zones)]), fesx.is_open(times[0], tz=zones[n % len(zones)])",
    "schedules": "held.append(es.schedule(f'FESX close -{n + 1}s')), held[-1].next_after(times)",
}


def _rows(work, *command, most=30):
    runs = [
        (
            process(*command, codes=(0, 1) if "gaps" in command else (0,)),
            process(COMMAND, "is-open", "FCEU", codes=(0, 1)),
        )
        for _ in range(3)
    ]
    ours, unit = (min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True))
    cost, against = ours.seconds / unit.seconds, f"`is-open FCEU`: {spelt(unit.seconds)}"
    yield Result(work, spelt(ours.seconds), against, f"{cost:.1f}× the time", f"within {most}×", cost <= most)
    yield Result("the same, peak memory", f"{ours.megabytes:.0f} MB", "", "", "500 MB", ours.megabytes <= 500)


def memory():
    yield from _rows("`status`, `listed` and `front_month` of every product", sys.executable, "-c", _EVERY_PRODUCT)
    yield from _rows("`status --all`", COMMAND, "status", "--all", "--at", "2026-09-09T12:00Z", most=20)
    yield from _rows("`agenda --all`, a month", COMMAND, "agenda", "--all", "--from", "2026-12", most=20)
    ids = np.random.default_rng(2).choice([one.id for one in es.products() if not one.gone_by][:3000], 1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "rows.csv"), Path(folder, "out.csv")
        times = instants(len(ids)).astype("M8[s]")
        pd.DataFrame({"time": np.char.add(times.astype(str), "Z"), "product": ids}).to_csv(source, index=False)
        yield from _rows("`tag`, 1 million rows of 3,000 products", COMMAND, "tag", source, "--output", target)
        agree(np.array_equal(pd.read_csv(target)["is_open"], es.is_open(ids, times)), "3,000 products")
        yield from _rows("`gaps` of the same file", COMMAND, "gaps", source, "--bar", "1h")
    for name, work in _WORK.items():
        some, many = (process(sys.executable, "-c", _KEYS.format(count=count, work=work)) for count in (250, 750))
        sizes = f"{many.megabytes:.0f} MB", f"250: {some.megabytes:.0f} MB"
        yield Result(f"750 {name}, peak memory", *sizes, "", "200 MB", many.megabytes <= 200)
