"""Brings calendars/products.csv up to a saved folder of reference data. `make refresh DIR=...` runs it.

It adds, ends and brings back products. All else that differs is printed, to be mended in the rules by hand.
"""

import csv
import io
import subprocess
import sys
from pathlib import Path

import eurex_sessions as es
from eurex_sessions._catalog.catalog import index_of
from eurex_sessions._engine.units import to_date
from eurex_sessions._reference.comparing import Comparison
from eurex_sessions._reference.placing import Peers
from eurex_sessions._reference.snapshot import read_snapshot
from eurex_sessions._rules.files.built_in import FOLDER, checked_day

TABLE, CHECKED = FOLDER / "products.csv", FOLDER / "checked.txt"


def refreshed(rows, comparison, peers, day):
    for difference in comparison.products():
        for id in difference.products:
            seen = comparison.snapshot.products.get(id)
            if difference.what == "vanished":
                last_seen = max(str(checked_day()), rows[id].get("listed_by") or "")
                rows[id] |= {"last_seen": last_seen if last_seen < day else "", "gone_by": day}
            elif difference.rules == "gone":
                rows[id] |= {"listed_by": day, "last_seen": "", "gone_by": ""}
            elif difference.rules == "unknown":
                try:
                    entry = peers.entry(seen)
                    if own := sorted(entry.keys() - {"like", "group", "inferred"}):
                        raise es.InputError(f"it is like {entry['like']}, but needs its own {', '.join(own)}")
                    entry["inferred"] = " ".join(entry.get("inferred", ()))
                    rows[id] = {"id": id, "name": seen.name, "listed_by": day, **entry}
                except es.InputError as error:
                    print(f"Not placed: {id}: {error}.")
    for id, seen in comparison.snapshot.products.items():
        if id in rows and "isin" in seen.codes:
            rows[id]["isin"] = seen.codes["isin"]
    return rows


def line(cells):
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(cells)
    return text.getvalue().rstrip(",")


def main(folder):
    snapshot, index = read_snapshot(Path(folder), None), index_of(es.load())
    if index.book.layers or snapshot.day is None or to_date(snapshot.day) < checked_day():
        sys.exit(f"This needs data of {checked_day()} or later, and no rules in EUREX_SESSIONS_RULES.")
    day, comparison = str(to_date(snapshot.day)), Comparison(index, snapshot, snapshot.day)
    lines = TABLE.read_text("utf-8").splitlines()
    comments = [one for one in lines if one.startswith("#")]
    reader = csv.DictReader(lines[len(comments) :])
    rows = refreshed({row["id"]: row for row in reader}, comparison, Peers(comparison, index), day)
    body = [line(rows[id].get(column) for column in reader.fieldnames) for id in sorted(rows)]
    TABLE.write_text("\n".join([*comments, line(reader.fieldnames), *body, ""]), "utf-8")
    code = subprocess.run([sys.executable, "-m", "eurex_sessions", "verify", folder]).returncode
    if code == 0 and comparison.is_whole:
        CHECKED.write_text(CHECKED.read_text("utf-8").replace(str(checked_day()), day), "utf-8")
    return code


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else "Name the folder that `eurex-sessions fetch` saved.")
