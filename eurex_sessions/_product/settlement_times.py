"""The reference time of a product's daily settlement price."""

import numpy as np

from eurex_sessions._engine.provenance import Era, History, Provenance
from eurex_sessions._engine.units import Ints
from eurex_sessions._errors import UnknownHoursError
from eurex_sessions._parse.window import parse_clock
from eurex_sessions._product.calendar import ProductCalendar
from eurex_sessions._rules.assembly.eras import by_publication, span
from eurex_sessions._rules.assembly.holidays import year_ends
from eurex_sessions._vocabulary import Basis

_YEAR_END = "The time on the year's last exchange day is known from the circulars of some years only."


class DailySettlement:
    def __init__(self, calendar: ProductCalendar) -> None:
        rule = calendar.rules.entry.daily_settlement
        if not (rule and rule.at):
            raise UnknownHoursError(f"no source gives the time of the daily settlement price of {calendar.id}")
        self.rule, self.first, self._at, self._calendar = rule, span(rule.start, None)[0], rule.at, calendar
        self._year_ends = year_ends(calendar.rules.shared.exchange) if rule.year_end_at else ()
        moved = (Era(None, Provenance(Basis.INFERRED, notes=(_YEAR_END,)), day, day) for day in self._year_ends)
        self.history = History(
            [*by_publication(Era(None, calendar.book.provenance(rule, Basis.PUBLISHED)), rule), *moved]
        )

    def on(self, days: Ints) -> Ints:
        """Return the reference time on each trading day, or the day's early close if that comes first."""
        times = parse_clock(self._at).on(days)
        if self.rule.year_end_at:
            times = np.where(np.isin(days, self._year_ends), parse_clock(self.rule.year_end_at).on(days), times)
        return self._calendar.timetable.before_early_close(times, days)
