"""A rules file that mends the differences from the data's day on.

Products come first, then hours and holidays, then contracts. Each step sees the rules as the one before left them,
and whatever still differs at the end is reported as not mended.
"""

import re
import textwrap
import zlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import tomli_w

from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import DAY, LAST_DAY, MISSING, day_number, month_of, to_date
from eurex_sessions._engine.zones import FRANKFURT, NEW_YORK, zone
from eurex_sessions._errors import InputError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._reference.boundaries import mended_hours
from eurex_sessions._reference.comparing import Comparison, times_to_check
from eurex_sessions._reference.fitting import listings_for
from eurex_sessions._reference.naming import fewest_names
from eurex_sessions._reference.placing import Peers
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._rules.files.records import FORMAT, rule_key
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile
from eurex_sessions._text.display import printable
from eurex_sessions._vocabulary import Kind

_SEASON = "The data shows one season. This time is taken to follow the clock that is written beside it."
_WEEKLY = {"last_trading_day": "every Friday, roll back", "final_settlement_day": "last_trading_day"}


class Mender:
    def __init__(self, index: ProductIndex, comparison: Comparison) -> None:
        self._base, self._index, self._now = index.book, index, comparison
        self._day = to_date(comparison.day)
        self._cite = {"source": f"eurex-{self._day:%Y%m%d}"}
        sources = {self._cite["source"]: f"{comparison.snapshot.source}, {self._day}"}
        self._data: dict[str, Any] = {"format": FORMAT, "revision": self._day, "sources": sources}
        self.unplaced: dict[str, str] = {}
        for step in (self._products, self._sessions, self._last_trades, self._last_days, self._listings):
            before = tomli_w.dumps(self._data)
            step()
            if (text := tomli_w.dumps(self._data)) != before:
                layer = RulesFile.from_toml("the mended rules", text)
                self._index = ProductIndex(RuleBook((*self._base.layers, layer)), ())
                validate(self._index.assembler, [layer])
                self._now = Comparison(self._index, comparison.snapshot, comparison.day)
        self.left = self._now.differences()

    def text(self) -> str:
        remarks = [
            f"Written by `eurex-sessions verify` from the {self._now.snapshot.source} of {self._day}.",
            *self.not_mended(),
        ]
        lines = (line for remark in remarks for line in textwrap.wrap(printable(remark), 117, subsequent_indent="  "))
        return "".join(f"# {line}\n" for line in lines) + re.sub(
            r"\[\n((?: .*\n)+)\]", _on_one_line, tomli_w.dumps(self._data)
        )

    def not_mended(self) -> list[str]:
        others = (one for one in self.left if not self.unplaced.keys() >= set(one.products))
        return [
            *(f"Not placed: {id}: {reason}." for id, reason in self.unplaced.items()),
            *(
                f"Not mended: {one.what} of {' '.join(one.products)}: {one.eurex or 'not ' + one.rules}."
                for one in others
            ),
        ]

    def _amend(self, id: str, **keys: Any) -> None:
        self._data.setdefault("products", {}).setdefault(id, {}).update(keys, **self._cite)

    def _add_era(self, section: str, name: str, era: dict[str, Any]) -> None:
        self._data.setdefault(section, {}).setdefault(name, []).append(era)

    def _shared_rule(self, section: str, *eras: dict[str, Any]) -> str:
        """Add a rule and return its name, which has a hash of the content so as not to clash with another file's."""
        name = f"verified/{self._day:%Y%m%d}-{zlib.crc32(repr(eras).encode()):08x}"
        self._data.setdefault(section, {})[name] = list(eras)
        return name

    def _products(self) -> None:
        peers = Peers(self._now, self._index)
        for difference in self._now.products():
            for id in difference.products:
                if difference.what == "vanished":
                    was_seen = self._base.is_built_in(id.lower()) and checked_day() < self._day
                    self._amend(id, gone_by=self._day, **({"last_seen": checked_day()} if was_seen else {}))
                elif difference.what == "group":
                    is_known = bool(self._base.holders("groups", difference.eurex))
                    self._amend(
                        id, amend=True, group=difference.eurex, **({"like": difference.eurex} if is_known else {})
                    )
                elif difference.rules == "gone":
                    self._amend(id, last_seen=self._day, listed_by=self._day)
                else:
                    self._place(id, peers)

    def _place(self, id: str, peers: Peers) -> None:
        seen = self._now.snapshot.products[id]
        try:
            if self._base.links(id):
                raise InputError("a group or a family has this name")
            self._amend(id, name=seen.name, **peers.entry(seen), **seen.codes, listed_by=self._day)
        except InputError as error:
            self.unplaced[id] = str(error)

    def _sessions(self) -> None:
        now, by_era = self._now, defaultdict(set)
        for id in (id for difference in now.hours() for id in difference.products):
            said = times_to_check(now.listed[id], now.compared[id])
            windows, is_guess = mended_hours(rule_on(now.listed[id].rules.shared.hours, now.day), said, now.day)
            by_era[tuple(windows.items()), is_guess].add(id)
        for (texts, is_guess), ids in by_era.items():
            era = {**dict(texts), **self._cite} | (
                {"published_until": _season_end(now.day), "notes": _SEASON} if is_guess else {}
            )
            names = fewest_names(now, ids, set(), for_hours=True)
            if len(names) > 1:
                era = {"like": self._shared_rule("hours", era)}
            for name in names:
                self._add_era("hours", name, {"from": self._day, **era})
        for difference in now.holidays():
            day = day_number(difference.day or self._day)
            closed = {id for id, one in now.listed.items() if not one.trades_on(day)}
            closure = {
                "days": [difference.day],
                "applies_to": fewest_names(now, set(difference.products), closed, for_hours=False),
            }
            clearing = {"clearing": False} if day in now.snapshot.without_clearing else {}
            self._data.setdefault("closures", []).append({**closure, **clearing, **self._cite})

    def _last_trades(self) -> None:
        for difference in self._now.last_trades():
            for id in difference.products:
                rows = self._now.listed[id].contracts().rows
                first = to_date(rows.named_day[rows.last_trading_day >= self._now.day][0])
                self._add_era(
                    "expiry", id, {"from": first, "like": id, "last_trade": f"{difference.eurex} CET", **self._cite}
                )

    def _differing_contracts(self) -> Iterator[tuple[ProductCalendar, frozenset[int]]]:
        for id in (id for difference in self._now.contracts() for id in difference.products):
            if self._now.listed[id].kinds:
                yield (
                    self._now.listed[id],
                    frozenset(day for day in self._now.compared[id].last_days or () if day > self._now.day),
                )

    def _last_days(self) -> None:
        """Correct a month's last trading day if the data lacks it but has exactly one other day in that month."""
        for calendar, wanted in self._differing_contracts():
            if calendar.id in self._data.get("expiry", ()) or not calendar.rules.entry.expiry:
                continue
            tables = {kind: calendar.contracts(kind).rows for kind in calendar.dated_kinds}
            ours = {day for rows in tables.values() for day in rows.last_trading_day.tolist()}
            by_month = defaultdict(list)
            for day in sorted(wanted - ours):
                by_month[to_date(day).replace(day=1)].append(to_date(day))
            rows = tables.get(Kind.MONTHLY)
            if rows and (month_of(rows.named_day) != month_of(rows.last_trading_day)).any():
                continue  # It is not named for the month in which it ends.
            taken = {
                to_date(day).replace(day=1)
                for day in (rows.last_trading_day.tolist() if rows else ())
                if day in wanted or day <= self._now.day
            }
            moved = {month: days for month, days in by_month.items() if len(days) == 1 and month not in taken}
            spans = (
                [(min(moved), max(moved), [days[0] for days in moved.values()])]
                if moved and not rows
                else [(month, month, days) for month, days in moved.items()]
            )
            for first, last, days in spans:
                self._add_era(
                    "expiry",
                    calendar.id,
                    {"from": first, "until": last, "like": calendar.id, "dates": days, **self._cite},
                )

    def _listings(self) -> None:
        for calendar, wanted in self._differing_contracts():
            if calendar.dated_kinds and (texts := listings_for(calendar, wanted, self._now.day)):
                for kind, text in texts.items():
                    self._set_listing(calendar, kind, text)

    def _set_listing(self, calendar: ProductCalendar, kind: Kind, text: str) -> None:
        era, key = {"from": self._day, "contracts": text, **self._cite}, rule_key("listing", kind)
        old = getattr(calendar.rules.entry, key)
        if kind is Kind.MONTHLY and calendar.listed_kinds:
            self._add_era("listing", calendar.id, era)
            return
        before = (
            {"like": old}
            if old and kind in calendar.listed_kinds
            else {"contracts": text if kind is Kind.MONTHLY else "none"}
        )
        keys = {key: self._shared_rule("listing", {"until": self._day - timedelta(days=1), **before}, era)}
        if not getattr(calendar.rules.entry, rule_key("expiry", kind)):
            keys[rule_key("expiry", kind)] = self._shared_rule("expiry", {**_WEEKLY, **self._cite})
        self._amend(calendar.id, **keys)


def _on_one_line(array: re.Match[str]) -> str:
    line = f"[{' '.join(map(str.strip, array[1].splitlines())).removesuffix(',')}]"
    return line if len(line) <= 100 else array[0]


def _season_end(day: int) -> date:
    """The day before either Frankfurt or New York next changes its clocks."""
    changes = (zone(name).offsets.changes.next_edge.at(day * DAY + DAY - 1) for name in (FRANKFURT, NEW_YORK))
    return to_date(min((change // DAY - 1 for change in changes if change != MISSING), default=LAST_DAY))
