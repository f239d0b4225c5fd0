"""Everything that the rules say about one product, assembled from its line of descent."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from eurex_sessions._engine.contracts import ContractRules
from eurex_sessions._engine.provenance import INFERRED, Era, Provenance, combined
from eurex_sessions._engine.sessions import Hours
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, WIDE_FIRST_DAY, WIDE_LAST_DAY, to_date
from eurex_sessions._engine.zones import FRANKFURT, zone_name
from eurex_sessions._errors import RulesError
from eurex_sessions._rules.eras import EraReader, Fields, laid_over, span
from eurex_sessions._rules.holidays import Closures, EarlyClose, HolidayReader
from eurex_sessions._rules.parsing import parse_expiry, parse_hours, parse_listed, parsed
from eurex_sessions._rules.records import Entry
from eurex_sessions._rules.rulebook import Definition, RuleBook, inherited
from eurex_sessions._rules.rules_file import PlacedError, blaming
from eurex_sessions._vocabulary import Basis, Kind


class ProductRules(Struct, frozen=True):
    id: str
    book: RuleBook
    is_group: bool
    entry: Entry  # With all that it inherits.
    line: tuple[Definition, ...]
    provenance: Provenance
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


class Assembler:
    def __init__(self, book: RuleBook) -> None:
        self.book, self.eras, self.holidays = book, EraReader(book), HolidayReader(book)

    def assemble(self, links: list[Definition]) -> ProductRules:
        line = self.book.descent(links)
        entry, leaf = inherited(line), line[-1]
        labels = list(
            dict.fromkeys([*(link.name for link in line[: -len(links)]), (entry.group or "").lower(), leaf.name])
        )
        with blaming(leaf.where):
            if not entry.exchange:
                raise RulesError('say what it is like, as in like = "FESX" or group = "DE12", or name its exchange')
            first, last = span(entry.first_day, entry.last_day)
            life = max(first, FIRST_DAY), min(last, LAST_DAY)
            through_time = partial(self._through_time, entry, labels, life)
            exchange, home = self.holidays.calendar(entry.exchange), self._home(entry)
            hours = through_time("hours", entry.hours)
            if not hours:
                raise RulesError(
                    f'it has no hours: name a rule with hours = "...", or add [[hours.{leaf.name.upper()}]]'
                )
            calendars = {entry.exchange.lower(), (home or "").lower()}
            return ProductRules(
                id=leaf.name.upper(),
                book=self.book,
                is_group=leaf.section == "groups",
                entry=entry,
                line=tuple(line),
                provenance=self._provenance(line),
                first=life[0],
                last=life[1],
                zone=zone_name(entry.zone or FRANKFURT),
                exchange=exchange,
                trading=self.holidays.with_notices(exchange + self._home_closures(entry, home), {*labels}),
                home=home,
                hours=parsed(hours, parse_hours),
                hours_places=tuple(era.rule.where for era in hours),
                early_closes=tuple(self.holidays.early_closes({*labels, *calendars}, exchange)),
                contracts=self._contracts(entry, through_time),
            )

    def _provenance(self, line: list[Definition]) -> Provenance:
        """A product that a user adds without citing a source is a guess."""
        parts = [self.book.provenance(link.entry, Basis.PUBLISHED) for link in line]
        own = [link for link in line if link.name == line[-1].name]
        added = own[0].layer in self.book.layers
        if added and not any(link.entry.source or link.entry.basis for link in own):
            parts.append(INFERRED)
        return combined(parts)

    def _home(self, entry: Entry) -> str | None:
        if entry.home_by_cash_market and not entry.home and entry.terms:
            return self.holidays.home_of(entry.terms.cash_market)
        return entry.home

    def _home_closures(self, entry: Entry, home: str | None) -> Closures:
        closures = self.holidays.calendar(home) if home else Closures()
        guessed = "home" in entry.inferred and (home or entry.home_by_cash_market)
        return closures + Closures(history=(Era(None, INFERRED),)) if guessed else closures

    def _through_time(
        self,
        entry: Entry,
        labels: list[str],
        life: tuple[int, int],
        section: str,
        name: str | None,
        weekly: bool = False,
    ) -> list[Era[Fields]]:
        """The named rule's eras, under those that users give to the product, its group or its family by name."""
        eras = self.eras.rule(section, name) if name else []
        if section in entry.inferred:
            eras = [replace(era, provenance=era.provenance | INFERRED) for era in eras]
        for label in [] if weekly else labels:
            for layer in self.book.user_holders(section, label) if label != (name or "").lower() else []:
                eras = laid_over(eras, self.eras.in_file(layer, section, label))
        return _without_gaps(eras, section, life) if eras else []

    def _contracts(self, entry: Entry, through_time: Callable[..., list[Era[Fields]]]) -> dict[Kind, ContractRules]:
        names = {Kind.MONTHLY: (entry.expiry, entry.listing), Kind.WEEKLY: (entry.weekly_expiry, entry.weekly_listing)}
        found: dict[Kind, ContractRules] = {}
        for kind, (expiry_name, listing_name) in names.items():
            weekly = kind is Kind.WEEKLY
            expiry, listing = through_time("expiry", expiry_name, weekly), through_time("listing", listing_name, weekly)
            if bool(expiry) != bool(listing) or (weekly and expiry and not found):
                raise RulesError("contracts need both an expiry and a listing rule, and weekly ones need monthly ones")
            if expiry:
                found[kind] = ContractRules(
                    parsed(expiry, partial(parse_expiry, self.holidays, entry.last_trade, weekly)),
                    parsed(listing, partial(parse_listed, weekly)),
                )
        return found


def _without_gaps(eras: list[Era[Fields]], section: str, life: tuple[int, int]) -> list[Era[Fields]]:
    """The eras must cover the product's life. The outer ones then reach on, for hypothetical answers."""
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
