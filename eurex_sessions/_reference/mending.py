"""A rules file that mends the differences from the data's day on.

Products come first, then hours and holidays, then contracts and their last trades. Each step sees the rules as the one
before left them, and whatever still differs at the end is reported as not mended.
"""

import textwrap
from collections import defaultdict
from collections.abc import Hashable
from datetime import date

from eurex_sessions._catalog.index import ProductIndex
from eurex_sessions._engine.provenance import rule_on
from eurex_sessions._engine.units import DAY, LAST_DAY, MISSING, day_number, to_date
from eurex_sessions._engine.zones import FRANKFURT, NEW_YORK, zone
from eurex_sessions._errors import InputError
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._reference.boundaries import mended_hours
from eurex_sessions._reference.comparing import Comparison, Difference, times_to_check
from eurex_sessions._reference.contract_eras import ContractEras
from eurex_sessions._reference.draft import Draft
from eurex_sessions._reference.fitting import Fit, fit
from eurex_sessions._reference.naming import fewest_names
from eurex_sessions._reference.placing import Peers
from eurex_sessions._rules.assembly.validate import validate
from eurex_sessions._rules.files.built_in import checked_day
from eurex_sessions._rules.files.rulebook import RuleBook
from eurex_sessions._rules.files.rules_file import RulesFile
from eurex_sessions._text.display import printable

_SEASON = "The data shows one season. This time is taken to follow the clock that is written beside it."


class Mender:
    def __init__(self, index: ProductIndex, comparison: Comparison) -> None:
        self._base, self._index, self._now = index.book, index, comparison
        self._day = to_date(comparison.day)
        self._draft = Draft(comparison.snapshot.source, comparison.day)
        self._loaded = self._draft.text()
        self.unplaced: dict[str, str] = {}
        for step in (self._products, self._sessions, self._contracts, self._last_trades):
            step()
            self._load()
        self.left = self._now.differences()

    def text(self) -> str:
        remarks = [
            f"Written by `eurex-sessions verify` from the {self._now.snapshot.source} of {self._day}.",
            *self.not_mended(),
        ]
        lines = (line for remark in remarks for line in textwrap.wrap(printable(remark), 117, subsequent_indent="  "))
        return "".join(f"# {line}\n" for line in lines) + self._loaded

    def not_mended(self) -> list[str]:
        others = (one for one in self.left if not self.unplaced.keys() >= set(one.products))
        return [
            *(f"Not placed: {id}: {reason}." for id, reason in self.unplaced.items()),
            *(
                f"Not mended: {one.what} of {' '.join(one.products)}: {one.eurex or 'not ' + one.rules}."
                for one in others
            ),
        ]

    def _load(self) -> None:
        """Lay the draft over the rules, if it has changed, and compare them with the data again."""
        if (text := self._draft.text()) != self._loaded:
            layer = RulesFile.from_toml("the mended rules", text)
            self._index = ProductIndex(RuleBook((*self._base.layers, layer)), ())
            validate(self._index.assembler, [layer])
            self._now, self._loaded = Comparison(self._index, self._now.snapshot, self._now.day), text

    def _products(self) -> None:
        peers = Peers(self._now, self._index)
        for difference in self._now.products():
            for id in difference.products:
                if difference.what == "vanished":
                    was_seen = self._base.is_built_in(id.lower()) and checked_day() < self._day
                    self._draft.amend(id, gone_by=self._day, **({"last_seen": checked_day()} if was_seen else {}))
                elif difference.what == "group":
                    is_known = bool(self._base.holders("groups", difference.eurex))
                    self._draft.amend(
                        id, amend=True, group=difference.eurex, **({"like": difference.eurex} if is_known else {})
                    )
                elif difference.rules == "gone":
                    self._draft.amend(id, last_seen=self._day, listed_by=self._day)
                else:
                    self._place(id, peers)

    def _place(self, id: str, peers: Peers) -> None:
        seen = self._now.snapshot.products[id]
        try:
            if self._base.links(id):
                raise InputError("a group or a family has this name")
            self._draft.amend(id, name=seen.name, **peers.entry(seen), **seen.codes, listed_by=self._day)
        except InputError as error:
            self.unplaced[id] = str(error)

    def _sessions(self) -> None:
        now, by_era, day = self._now, defaultdict(set), self._now.hours_day
        for id in (id for difference in now.hours() for id in difference.products):
            said = times_to_check(now.listed[id], now.compared[id])
            windows, is_guess = mended_hours(rule_on(now.listed[id].rules.shared.hours, day), said, day)
            by_era[tuple(windows.items()), is_guess].add(id)
        for (texts, is_guess), ids in by_era.items():
            era = {**dict(texts), **self._draft.cite(day)} | (
                {"published_until": _season_end(day), "notes": _SEASON} if is_guess else {}
            )
            names = fewest_names(now, ids, set(), for_hours=True)
            if len(names) > 1:
                era = {"like": self._draft.shared_rule("hours", era)}
            for name in names:
                self._draft.add_era("hours", name, {"from": to_date(day), **era})
        for difference in now.holidays():
            day = day_number(difference.day or self._day)
            closed = {id for id, one in now.listed.items() if not one.trades_on(day)}
            closure = {
                "days": [difference.day],
                "applies_to": fewest_names(now, set(difference.products), closed, for_hours=False),
            }
            clearing = {"clearing": False} if day in now.snapshot.without_clearing else {}
            self._draft.data.setdefault("closures", []).append(closure | clearing | self._draft.cite(now.holidays_day))

    def _contracts(self) -> None:
        """Mend the contracts, a product before those that are like it, since they inherit its mend."""
        for depth in sorted({_depth(self._now.listed[id]) for id in self._now.compared}):
            before, now, fits = self._draft, self._now, self._fits(depth)
            while fits:
                self._draft = before.copy()
                for id, found in fits.items():
                    ContractEras(self._draft, now.listed[id], now.contracts_day).add(found)
                self._load()
                if not (failed := fits.keys() & _ids(self._now.contracts())):
                    break
                self._draft, fits = before, {id: found for id, found in fits.items() if id not in failed}
            self._load()

    def _fits(self, depth: int) -> dict[str, Fit]:
        """Return a fit for each product at this depth whose contracts differ, if there is one."""
        now, fits = self._now, {}
        known: dict[Hashable, Fit | None] = {}
        for id in _ids(now.contracts()):
            calendar, days = now.listed[id], now.compared[id].last_days or frozenset()
            if _depth(calendar) == depth:
                if (key := (calendar.rules.shared, days)) not in known:
                    known[key] = fit(calendar, days, now.contracts_day)
                if found := known[key]:
                    fits[id] = found
        return fits

    def _last_trades(self) -> None:
        day = self._now.hours_day
        for difference in self._now.last_trades():
            for id in difference.products:
                if id not in self._draft.data.get("expiry", ()):  # A file's eras under one name cannot overlap.
                    rows = self._now.listed[id].contracts().rows
                    first = to_date(rows.named_day[rows.last_trading_day >= day][0])
                    era = {"from": first, "like": id, "last_trade": f"{difference.eurex} CET"}
                    self._draft.add_era("expiry", id, era | self._draft.cite(day))


def _ids(differences: list[Difference]) -> list[str]:
    return [id for difference in differences for id in difference.products]


def _depth(calendar: ProductCalendar) -> int:
    """Count the products in a product's chain of inheritance, itself included."""
    return len({link.name for link in calendar.rules.line if link.section == "products"})


def _season_end(day: int) -> date:
    """The day before either Frankfurt or New York next changes its clocks."""
    changes = (zone(name).offsets.changes.next_edge.at(day * DAY + DAY - 1) for name in (FRANKFURT, NEW_YORK))
    return to_date(min((change // DAY - 1 for change in changes if change != MISSING), default=LAST_DAY))
