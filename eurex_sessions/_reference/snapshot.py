"""What Eurex said on one day, read from a saved folder or a product list."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from eurex_sessions._engine.units import to_date
from eurex_sessions._errors import InputError, quoted
from eurex_sessions._parse.csv_table import days_of, read_rows, seconds_of
from eurex_sessions._parse.day import one_day
from eurex_sessions._reference.api_tables import DAY_TABLE, HOURS, TABLE_COLUMN
from eurex_sessions._rules.assembly.validate import is_id
from eurex_sessions._rules.files.rules_file import errors_in
from eurex_sessions._rules.product_list.columns import NEEDED, OPTIONAL, TIMES, texts_of
from eurex_sessions._text.small_files import read_text

_LIST_HOURS = dict(zip(("pre-trading", "open", "close", "off-book start", "off-book end"), TIMES, strict=True))
_SUBJECTS = {"TradingHours": "hours", "Holidays": "holidays", "Expirations": "contracts"}
_VENDORS = {"bloomberg": "bloomberg", "reuters": "reuters", "refinitiv": "reuters"}


@dataclass
class Sighting:
    """One product in the data. Times are seconds since midnight in Frankfurt on the data's day. Missing is None."""

    name: str = ""
    kind: str = ""
    group: str = ""
    codes: dict[str, str] = field(default_factory=dict)
    hours: dict[str, int] = field(default_factory=dict)
    last_trade: int | None = None
    holidays: frozenset[int] | None = None
    last_days: frozenset[int] | None = None


@dataclass
class Snapshot:
    """Eurex's data for one day. `named` has the IDs in any table. `day` is None if neither data nor user gives it.

    `other_days` has the day of the hours, holidays or contracts where it is not `day`. `lacking` names those of the
    three of which a folder has no data.
    """

    source: str
    day: int | None
    products: dict[str, Sighting]
    named: set[str]
    without_clearing: set[int] = field(default_factory=set)
    remarks: list[str] = field(default_factory=list)
    other_days: dict[str, int] = field(default_factory=dict)
    lacking: list[str] = field(default_factory=list)


def read_snapshot(path: Path, day: int | None) -> Snapshot:
    snapshot = _Folder(path).read(day) if path.is_dir() else _read_list(path, day)
    if not snapshot.products:
        raise InputError(f"{path.name}: it has no products")
    return snapshot


def _rows(path: Path, needed: Sequence[str], optional: Sequence[str] = ()) -> list[tuple[str, dict[str, str]]]:
    """Return a CSV file's rows, each with its file and line as text. Rows with a blank `needed[0]` are skipped."""
    text = read_text(path, "file", InputError)
    with errors_in(path.name):
        return [(f"{path.name}, line {line}", row) for line, row in read_rows(text, needed, optional) if row[needed[0]]]


def _product(where: str, text: str) -> str:
    if not is_id(text):
        raise InputError(f"{where}: {quoted(text)} is not a product ID")
    return text.upper()


def _hours(where: str, row: dict[str, str], columns: dict[str, str]) -> dict[str, int]:
    """Return a row's times in seconds, by boundary. Those that contradict the open and the close are left out."""
    with errors_in(where):
        times = {name: time for name, column in columns.items() if (time := seconds_of(row[column])) is not None}
    if "open" not in times or times["open"] + 60 > times.get("close", 0):
        return {}
    off_book = times.get("off-book start", 86400) + 60 <= times.get("off-book end", 0)
    is_sound: dict[str, Callable[[int], bool]] = {
        "pre-trading": lambda time: time + 60 <= times["open"],
        "auction end": lambda time: times["open"] + 15 <= time <= times["close"] - 60,
        "closing auction end": lambda time: time >= times["close"] + 60,
    }
    return {
        name: time
        for name, time in times.items()
        if (off_book if "off-book" in name else is_sound.get(name, bool)(time or 1))
    }


def _read_list(path: Path, day: int | None) -> Snapshot:
    products = {}
    for where, row in _rows(path, NEEDED, OPTIONAL):
        if not row["PRODUCT_TYPE"]:  # A spreadsheet's total, or a remark.
            continue
        seen = Sighting(
            " ".join(row["PRODUCT_NAME"].split()),
            (row["PRODUCT_GROUP"] or row["PRODUCT_TYPE"]).upper(),
            row["GROUP_ID"].upper(),
        )
        seen.codes, seen.hours = texts_of(row), _hours(where, row, _LIST_HOURS)
        with suppress(InputError):
            seen.last_trade = seconds_of(row["LAST_TRADING_DAY"])
        products[_product(where, row["PRODUCT_ID"])] = seen
    return Snapshot("Eurex product list", day, products, set(products))


class _Folder:
    def __init__(self, path: Path) -> None:
        self._path, self._files = path, {file.name.lower(): file for file in path.iterdir()}

    def _table(
        self, name: str, needed: Sequence[str], optional: Sequence[str] = ()
    ) -> list[tuple[str, str, dict[str, str]]]:
        file = self._files.get(f"{name.lower()}.csv")
        rows = _rows(file, ("Product", *needed), optional) if file else []
        return [(where, _product(where, row["Product"]), row) for where, row in rows]

    def _days(self, name: str, column: str, read: Callable[[str], str] = str) -> dict[str, frozenset[int]]:
        """Return the days in one column of a table, by product ID."""
        rows, found = (
            [(id, read(row[column])) for _, id, row in self._table(name, [column]) if row[column]],
            defaultdict(set),
        )
        with errors_in(f"{name}.csv"):
            numbers = days_of(text for _, text in rows)
        for id, text in rows:
            if text in numbers:
                found[id].add(numbers[text])
        return {id: frozenset(days) for id, days in found.items()}

    def read(self, day: int | None) -> Snapshot:
        if "productinfos.csv" not in self._files:
            raise InputError(
                f"{quoted(str(self._path))} has no ProductInfos.csv: name a folder saved by `fetch`, or a product list"
            )
        products = {
            id: Sighting(
                " ".join(row["Name"].split()),
                row["ProductType"].upper(),
                codes={"isin": row["ProductISIN"]} if row["ProductISIN"] else {},
            )
            for _, id, row in self._table("ProductInfos", ("ProductType",), ("Name", "ProductISIN"))
        }
        snapshot = Snapshot("Eurex reference data API", day, products, set(products))
        self._add_hours(snapshot)
        holidays = self._days("Holidays", "Holiday")
        last_days = self._days("Expirations", "LastTradingDate")
        if not last_days:  # The date is the third word of a contract's name.
            last_days = self._days("Contracts", "Contract", lambda name: "".join(name.split()[2:3]) or name)
        has_hours = any(seen.hours for seen in products.values())
        for id, seen in products.items():
            # A product without hours has only some of the exchange's holidays.
            seen.holidays = holidays.get(id) if seen.hours or not has_hours else None
            seen.last_days = last_days.get(id)
        for _, id, row in self._table("VendorCodes", ("Vendor", "Code")):
            if id in products and row["Code"] and (key := _VENDORS.get(row["Vendor"].lower())):
                products[id].codes[key] = row["Code"]
        snapshot.without_clearing = self._without_clearing()
        if day is None:
            self._find_day(snapshot, [*holidays.values(), *last_days.values()])
        for (name, subject), found in zip(_SUBJECTS.items(), (has_hours, holidays, last_days), strict=True):
            if not found:
                cause = f"{name}.csv has no data" if f"{name.lower()}.csv" in self._files else f"There is no {name}.csv"
                snapshot.lacking.append(subject)
                snapshot.remarks.append(f"{cause}, so {subject} are not compared.")
        return snapshot

    def _add_hours(self, snapshot: Snapshot) -> None:
        needed = HOURS["open"], HOURS["close"]
        for where, id, row in self._table("TradingHours", needed, (*HOURS.values(), "LTDBook")):
            snapshot.named.add(id)
            hours, seen = _hours(where, row, HOURS), snapshot.products.get(id)
            if seen and hours and hours["open"] < seen.hours.get("open", 86400):  # Some have a second, later row.
                with errors_in(where):
                    seen.hours, seen.last_trade = hours, seconds_of(row["LTDBook"])

    def _without_clearing(self) -> set[int]:
        rows = [row for _, _, row in self._table("Holidays", ["Holiday"], ["ExchangeHoliday"]) if row["Holiday"]]
        days = days_of(row["Holiday"] for row in rows)
        marked = {row["Holiday"] for row in rows if row["ExchangeHoliday"].lower() in ("1", "true")}
        return {day for text, day in days.items() if text in marked}

    def _saved_days(self) -> list[tuple[str, int]]:
        """Return the rows of Date.csv, each as a table's name in lower case (or "") and a day."""
        if not (file := self._files.get(f"{DAY_TABLE.lower()}.csv")):
            return []
        rows = [(row[TABLE_COLUMN].lower(), row[DAY_TABLE]) for _, row in _rows(file, [DAY_TABLE], [TABLE_COLUMN])]
        rows = [row for place, row in enumerate(rows) if row[0] or not place]
        try:
            days = days_of(text for _, text in rows)
            return [(table, days.get(text) or one_day(text)) for table, text in rows]
        except InputError as error:
            raise InputError(f"{file.name}: {error}, or give --day") from None

    def _find_day(self, snapshot: Snapshot, columns: list[frozenset[int]]) -> None:
        earliest = min(map(min, columns), default=None)
        if saved := self._saved_days():
            snapshot.day = saved[0][1]
            by_table = dict(saved)
            for name, subject in _SUBJECTS.items():
                if (day := by_table.get(name.lower(), snapshot.day)) != snapshot.day:
                    snapshot.other_days[subject] = day
        elif earliest is not None:
            snapshot.day = earliest
            snapshot.remarks.append(
                f"The data's day is taken to be its earliest date, {to_date(earliest)}; --day sets it."
            )
