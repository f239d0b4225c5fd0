"""An instrument: a product, and the contracts that a row's symbol and contract cell name."""

from eurex_sessions._engine.cache import cached_tables
from eurex_sessions._engine.units import MISSING, NEVER, to_date
from eurex_sessions._errors import UnknownHoursError
from eurex_sessions._parse.instant import instant_text
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._product.contract_ref import ContractRef, Spans
from eurex_sessions._vocabulary import Phase

ALWAYS: Spans = ((0, NEVER),)


class Instrument:
    """A product and any number of its contracts. It is open while the product is open and all of them are listed.

    `listed` has the spans in which they all are, or is None if there are no contracts. `unknown` has the spans for
    which no source gives the listing.
    """

    __slots__ = ("calendar", "contracts", "listed", "unknown")

    def __init__(self, calendar: ProductCalendar, *contracts: ContractRef) -> None:
        self.calendar, self.contracts = calendar, contracts
        self.listed: Spans | None = None
        self.unknown: Spans = ()
        if contracts:
            self.listed, self.unknown = calendar.shared(_spans, contracts)

    def beside(self, cell: ContractRef | None) -> "Instrument":
        """Return the instrument of a row that also has a contract cell, which is None if it is empty.

        An empty cell leaves the contract that the symbol names. If that names none, the row is never open.
        """
        if cell:
            return Instrument(self.calendar, *self.contracts, cell)
        if self.contracts:
            return self
        lacking = Instrument(self.calendar)
        lacking.listed = ()
        return lacking

    @property
    def lacks_contract(self) -> bool:
        return self.listed is not None and not self.contracts

    def is_listed(self, instant: int) -> bool:
        if self.listed is None or _span_at(self.listed, instant):
            return True
        if _span_at(self.unknown, instant):
            raise self.calendar.unknown_listing(instant)
        return False

    def is_open(self, instant: int, phase: Phase | None = None) -> bool:
        """Return whether it is open, or in a phase. That phase's hours need be known only while it is listed."""
        periods, unknown = self.calendar.periods(phase)
        if not self.is_listed(instant):
            return False
        if periods.at(instant):
            return True
        if unknown and unknown.at(instant):
            raise unknown_hours(self.calendar, phase, instant)
        return False


def _span_at(spans: Spans, instant: int) -> tuple[int, int] | None:
    for span in spans:
        if span[0] <= instant < span[1]:
            return span
    return None


@cached_tables
def _spans(calendar: ProductCalendar, contracts: tuple[ContractRef, ...]) -> tuple[Spans, Spans]:
    listed = ALWAYS
    unknown: Spans = ()
    for own, own_unknown in (contract.listed_spans(calendar) for contract in contracts):
        overlaps = ((max(one[0], other[0]), min(one[1], other[1])) for one in listed for other in own)
        listed, unknown = tuple((start, end) for start, end in overlaps if start < end), unknown + own_unknown
    return listed, unknown


def unknown_hours(calendar: ProductCalendar, phase: Phase | None, instant: int) -> UnknownHoursError:
    """Return the error for an instant without known hours of `phase`, or of the phases that count as open."""
    days, name = calendar.sessions.days, phase or calendar.part.phases[0]
    known = days[calendar.whole.timetable.edge(f"{name}_start", days) != MISSING]
    hint = f"; the first day with them is {to_date(known[0])}" if len(known) else ""
    return UnknownHoursError(
        f"no source gives the {name} hours of {calendar.id} at {instant_text(instant)}{hint}",
        argument="phase" if phase else "during",
    )
