"""Assembling one product's rules from its own entry and the entries that it inherits from."""

import dataclasses
from collections.abc import Callable, Hashable
from datetime import timedelta
from functools import cached_property, partial
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from eurex_sessions._engine.contract_names import kind_of_name
from eurex_sessions._engine.contracts import ContractRules, Contracts, OneEachMonth
from eurex_sessions._engine.last_trading_days import Calendars
from eurex_sessions._engine.open_days import Days, days_for
from eurex_sessions._engine.provenance import INFERRED, Era, Provenance, combined
from eurex_sessions._engine.timetable import Hours, Timetable, TimetableRules, timetable_for
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, day_number, to_date
from eurex_sessions._engine.zones import FRANKFURT, zone_name
from eurex_sessions._errors import RulesError
from eurex_sessions._rules.assembly.eras import EraReader, Fields, laid_over, span
from eurex_sessions._rules.assembly.holidays import Closures, EarlyClose, HolidayReader
from eurex_sessions._rules.assembly.parsing import parse_expiry, parse_hours, parse_listed, parsed
from eurex_sessions._rules.files.records import ERA_SECTIONS, Entry, rule_key
from eurex_sessions._rules.files.rulebook import Definition, RuleBook
from eurex_sessions._rules.files.rules_file import PlacedError, errors_in
from eurex_sessions._vocabulary import Basis, Kind

# The keys of an entry that play no part in its rule set, once its life and home are known.
_PERSONAL = dict.fromkeys(("name", "isin", "terms", "listed_by", "last_seen", "amend", "group", "bloomberg", "reuters"))
_COUNTRY = Provenance(
    Basis.INFERRED, notes=("Eurex gives hours by product or country; the country is taken from the group ID.",)
)


@dataclasses.dataclass(frozen=True, eq=False)
class RuleSet:
    """The rules that many products share, and the engine's objects for them.

    Under a former ID, `part_of` has the whole product's rules, and the slot of the contracts that the ID stood for.
    """

    first: int
    last: int
    zone: str
    exchange: Closures
    trading: Closures
    home: str | None
    hours: tuple[Era[Hours], ...]
    hours_places: tuple[str, ...]
    early_closes: tuple[EarlyClose, ...]
    contracts: dict[Kind, ContractRules]
    denied_kinds: tuple[Kind, ...]  # Those of which a source says that the product has none.
    part_of: "tuple[RuleSet, int] | None" = None

    def of_slot(self, slot: int) -> "RuleSet":
        """Return these rules with one week's contracts, or the month ends, in place of the monthly ones."""
        if (kind := kind_of_name(slot)) not in self.dated_contracts:
            return self
        contracts = self.contracts | {Kind.MONTHLY: self.contracts[kind]}
        return dataclasses.replace(self, contracts=contracts, part_of=(self, slot))

    @cached_property
    def timetable(self) -> Timetable:
        hours = tuple((era.first, era.last, era.rule) for era in self.hours)
        early = tuple((close.day, close.at, close.stops_off_book) for close in self.early_closes if close.at)
        return timetable_for(TimetableRules(hours, early, self.zone))

    @cached_property
    def days(self) -> Days:
        """The trading calendar, ignoring the product's launch and delisting."""
        return days_for(self.trading.closures)

    @cached_property
    def dated_contracts(self) -> dict[Kind, Contracts]:
        """The kinds of contract whose last trading days are known, and those contracts."""
        if self.part_of:
            whole, slot = self.part_of[0].dated_contracts, self.part_of[1]
            return whole | {Kind.MONTHLY: OneEachMonth(whole[kind_of_name(slot)], slot)}
        calendars = Calendars(self.exchange.closures, self.trading.closures, self.timetable)
        found: dict[Kind, Contracts] = {}
        for kind, rules in self.contracts.items():
            if any(era.rule.table != () for era in rules.expiry) and (found or kind is Kind.MONTHLY):
                found[kind] = Contracts(kind, rules, calendars, found.get(Kind.MONTHLY))
        return found


class ProductRules(Struct, frozen=True):
    id: str
    book: RuleBook
    entry: Entry  # Includes the inherited values.
    line: tuple[Definition, ...]
    labels: frozenset[str]  # Every name in a notice's `applies_to` that selects this product.
    shared: RuleSet
    former_id: str | None = None

    @property
    def provenance(self) -> Provenance:
        """The provenance of the product's entries. A product that a user adds with no source or basis is inferred."""
        parts = [self.book.provenance(link.entry, Basis.PUBLISHED) for link in self.line]
        own = [link for link in self.line if link.name == self.line[-1].name]
        if own[0].layer in self.book.layers and not any(link.entry.source or link.entry.basis for link in own):
            parts.append(INFERRED)
        return combined(parts)


class Assembler:
    def __init__(self, book: RuleBook) -> None:
        self.book, self.eras, self.holidays = book, EraReader(book), HolidayReader(book)
        self._sets: dict[Hashable, tuple[RuleSet, frozenset[str]]] = {}

    @cached_property
    def named(self) -> set[str]:
        """The names that a notice or a user's era applies to. Products with none of these names can share rules."""
        eras = (name for layer in self.book.layers for section in ERA_SECTIONS for name in layer.names(section))
        return self.holidays.addressed().union(eras)

    def assemble(self, links: list[Definition]) -> ProductRules:
        line = self.book.descent(links)
        entry, leaf = self.book.inherited(line), line[-1]
        labels = [*(link.name for link in line[: -len(links)]), (entry.group or "").lower(), leaf.name]
        named, home = tuple(dict.fromkeys(filter(self.named.__contains__, labels))), self._home(entry)
        is_guessed = "country" in entry.inferred and not self.book.is_built_in(leaf.name)
        key = named, home, is_guessed, replace(entry, source=(), notes=(), **_PERSONAL)
        if key not in self._sets:
            with errors_in(leaf.where):
                self._sets[key] = self._rule_set(entry, leaf.name, named, home, is_guessed)
        shared, calendars = self._sets[key]
        return ProductRules(leaf.name.upper(), self.book, entry, tuple(line), calendars.union(labels), shared)

    def _rule_set(
        self, entry: Entry, name: str, labels: tuple[str, ...], home: str | None, is_guessed: bool
    ) -> tuple[RuleSet, frozenset[str]]:
        if not entry.exchange:
            raise RulesError('say what it is like, as in like = "FESX" or group = "DE12", or name its exchange')
        life = life_of(entry)
        through_time = partial(self._through_time, entry, labels, life)
        exchange, hours = self.holidays.calendar(entry.exchange), through_time("hours", entry.hours)
        if not hours:
            raise RulesError(f'it has no hours: name a rule with hours = "...", or add [[hours.{name.upper()}]]')
        if is_guessed:
            hours = [
                era if era.rule.taken is not None else replace(era, provenance=era.provenance | _COUNTRY)
                for era in hours
            ]
        calendars = frozenset(name for one in (entry.exchange, home) if one for name in self.holidays.likes(one))
        contracts = self._contracts(entry, through_time)
        never = [kind for kind, rules in contracts.items() if all(era.rule.is_none for era in rules.listing)]
        shared = RuleSet(
            first=life[0],
            last=life[1],
            zone=zone_name(entry.zone or FRANKFURT),
            exchange=exchange,
            trading=self.holidays.with_notices(exchange + self._home_closures(entry, home), {*labels}),
            home=home,
            hours=parsed(hours, parse_hours),
            hours_places=tuple(era.rule.where for era in hours),
            early_closes=tuple(self.holidays.early_closes({*labels, *calendars}, exchange)),
            contracts={kind: rules for kind, rules in contracts.items() if kind is Kind.MONTHLY or kind not in never},
            denied_kinds=tuple(
                kind for kind in never if all(era.provenance.sources for era in contracts[kind].listing)
            ),
        )
        return shared, calendars

    def _home(self, entry: Entry) -> str | None:
        if entry.home_by_cash_market and not entry.home and entry.terms:
            home = self.holidays.home_of(entry.terms.cash_market)
            return home if entry.only_homes is None or home in entry.only_homes else None
        return entry.home

    def _home_closures(self, entry: Entry, home: str | None) -> Closures:
        closures = self.holidays.calendar(home) if home else Closures()
        if entry.home_from:
            closures = closures.since(day_number(entry.home_from))
        guessed = "home" in entry.inferred and (home or entry.home_by_cash_market)
        return closures + Closures(history=(Era(None, INFERRED),)) if guessed else closures

    def _through_time(
        self,
        entry: Entry,
        labels: tuple[str, ...],
        life: tuple[int, int],
        section: str,
        name: str | None,
        kind: Kind = Kind.MONTHLY,
    ) -> list[Era[Fields]]:
        """Return the named rule's eras, overridden by any that users give for the product, its group or its family."""
        eras = self.eras.rule(section, name) if name else []
        if section in entry.inferred:
            eras = [replace(era, provenance=era.provenance | INFERRED) for era in eras]
        for label in labels if kind is Kind.MONTHLY else ():
            for layer in self.book.user_holders(section, label) if label != (name or "").lower() else []:
                eras = laid_over(eras, self.eras.in_file(layer, section, label))
        return _without_gaps(eras, section, life) if eras else []

    def _contracts(self, entry: Entry, through_time: Callable[..., list[Era[Fields]]]) -> dict[Kind, ContractRules]:
        found: dict[Kind, ContractRules] = {}
        for kind in Kind:
            expiry, listing = (
                through_time(one, getattr(entry, rule_key(one, kind)), kind) for one in ("expiry", "listing")
            )
            if bool(expiry) != bool(listing) or (expiry and kind is not Kind.MONTHLY and not found):
                raise RulesError(
                    "contracts need both an expiry and a listing rule, and the other kinds need monthly ones"
                )
            if expiry:
                expiries = parsed(expiry, partial(parse_expiry, self.holidays, entry, kind))
                found[kind] = ContractRules(expiries, parsed(listing, partial(parse_listed, kind)))
        return found


def life_of(entry: Entry) -> tuple[int, int]:
    """The first and last day on which a product may trade."""
    end = entry.last_day or (entry.gone_by and entry.gone_by - timedelta(days=1))
    earliest = entry.not_before if entry.not_before and (not end or entry.not_before <= end) else None
    first, last = span(entry.first_day or earliest, end)
    return max(first, FIRST_DAY), min(last, LAST_DAY)


def _without_gaps(eras: list[Era[Fields]], section: str, life: tuple[int, int]) -> list[Era[Fields]]:
    """Check that the eras cover the product's life, and return them extended to the whole range.

    The extension gives the hypothetical answers outside that life.
    """
    if eras[0].first > life[0]:
        raise PlacedError(
            f"{eras[0].rule.where}: nothing gives the {section} before {to_date(eras[0].first)}: "
            "add an era, or give the product a first_day"
        )
    gaps = [era for era, following in pairwise(eras) if following.first > era.last + 1]
    if gaps := gaps or ([eras[-1]] if eras[-1].last < life[1] else []):
        raise PlacedError(
            f"{gaps[0].rule.where}: nothing gives the {section} on {to_date(gaps[0].last + 1)}: add an era"
        )
    eras = [replace(eras[0], first=WIDE_FIRST_DAY), *eras[1:]]
    return [*eras[:-1], replace(eras[-1], last=WIDE_LAST_DAY)]
