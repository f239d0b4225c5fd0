"""The arguments that reports share, and what they mean when they are left out."""

import re
import time
from collections.abc import Sequence
from datetime import timedelta

from eurex_sessions._agenda.finding import USUAL_DAYS
from eurex_sessions._catalog.catalog import Catalog
from eurex_sessions._engine.units import SECOND
from eurex_sessions._engine.zones import FRANKFURT, Zone, zone
from eurex_sessions._errors import Arg, InputError
from eurex_sessions._parse.duration import read_duration
from eurex_sessions._parse.instant import one_instant, zone_of
from eurex_sessions._parse.span import expiry_span, open_span
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._text.display import counted
from eurex_sessions._vocabulary import Kind

KINDS_TO_ASK = (*map(str, Kind), "all")


def instant_at(at: str | None, tz: str | None) -> int:
    """Return the instant that `at` names; by default, now."""
    return one_instant(time.time_ns(), tz, "ns") if at is None or at.lower() == "now" else one_instant(at, tz)


def local_zone(tz: str | None, product: Product | None = None) -> Zone:
    """Return the clock to show beside UTC: the one asked for, else the exchange's."""
    return zone_of(tz) or (calendar_of(product).zone if product else zone(FRANKFURT))


def days_asked(report: str, first: str | None, last: str | None, format_: str) -> tuple[int, int]:
    """Return a report's first and last day. The service also judges a request's size by them."""
    if report == "expiries":
        return expiry_span(first, last)
    return open_span(first, last, 365 if report == "holidays" or format_ == "html" else USUAL_DAYS)


def reminders_of(texts: Sequence[str], format_: str) -> list[timedelta]:
    """Parse how long before each event to remind, the longest first."""
    if texts and format_ != "ics":
        advice = "add ", Arg("format", "ics"), ", or leave out ", Arg("remind")
        raise InputError("only an iCalendar file has reminders: ", *advice, argument="remind")
    in_iso = (re.sub(r"(?i)^(\d+) ?(d|w)(ays?|eeks?)?$", r"P\1\2", text) for text in texts)
    try:
        return sorted({timedelta(seconds=-(-read_duration(text, "it") // SECOND)) for text in in_iso}, reverse=True)
    except InputError:
        raise InputError(Arg("remind"), " takes a length up to a year, such as 15m, 2h or 1d") from None


def remarks_on(catalog: Catalog) -> list[str]:
    """Return what should be said whenever this catalog is used."""
    count = len(catalog.unplaced)
    return [f"{counted(count, 'row')} of the product list could not be placed; `check` says why."] if count else []
