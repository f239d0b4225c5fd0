"""The deadlines of a market integrity process: Eurex Clearing Conditions, Number 2.12.6 (7) to (11)."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from eurex_sessions._boundary.days import Numbers
from eurex_sessions._boundary.forms import broadcast, spread
from eurex_sessions._catalog.catalog import BUILT_IN, Catalog, as_product
from eurex_sessions._clearing.checks import business_days
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.units import MINUTE, Ints, to_date
from eurex_sessions._engine.window_text import parse_clock
from eurex_sessions._errors import InputError, OutOfRangeError
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.product import Product
from eurex_sessions._results import WithBasis


@dataclass(frozen=True, kw_only=True)
class MipTimeline(WithBasis):
    """The timetable of one process. Eurex Clearing may put off the second announcement for technical reasons."""

    first_announcement: date
    confirm_by: datetime
    second_announcement_by: datetime
    positions_as_of: datetime
    process_day: date
    notify_by: datetime


def mip_timeline(
    first_announcement: Any = None,
    *,
    assessment: Any = None,
    process_day: Any = None,
    product: str | Product | None = None,
) -> MipTimeline:
    """The deadlines that follow from the first announcement, or from the assessment before it.

    From an `assessment`, the announcement is taken to come on the last day allowed. `process_day` is a
    later day that Eurex Clearing has set. All rolling spot futures share one timetable, so `product` is
    needed only to bring in your own rules.

    >>> print(mip_timeline("2026-03-20").confirm_by)
    2026-03-26 18:00:00+00:00
    """
    product = first_with_process(BUILT_IN) if product is None else as_product(product)
    core, rule = product._core, product._core.spec.entry.mip
    if rule is None:
        raise InputError(f"{product.id} has no market integrity process: only rolling spot futures do")
    if (first_announcement is None) == (assessment is None):
        raise InputError("give either the day of the first announcement, or that of the assessment")
    if assessment is None:
        given, lag = business_days(product, first_announcement, "the first announcement"), 0
    else:
        given, lag = business_days(product, assessment, "the assessment"), rule.announce_within_days
    form, absent, announced = given.form, given.absent, core.days.add(given.values, lag)
    process = core.days.add(announced, rule.process_after_days)
    if process_day is not None:
        later = business_days(product, process_day, "the process day")
        form = broadcast(given.form, later.form)
        absent = spread(absent, given.form, form) | spread(later.absent, later.form, form)
        announced, earliest = (spread(days, given.form, form) for days in (announced, process))
        process = spread(later.values, later.form, form)
        if (early := (process < earliest) & ~absent).any():
            raise InputError(
                f"the process day, {to_date(process[early][0])}, is too soon: "
                f"it may be put off, but not brought before {to_date(earliest[early][0])}"
            )
    if (process[~absent] > core.last).any():
        raise OutOfRangeError(
            f"the process would fall after {to_date(core.last)}, the last day that can be answered for"
        )
    sessions, eve = core.sessions, core.days.add(process, -1)
    rows = sessions.days.searchsorted(process)

    def give(values: Ints, unit: str, name: str) -> Any:
        return form.wrap(Numbers(values, absent, form).masked(values, unit), name)

    provenance = Provenance(notes=product._book.texts("notes", rule.notes))
    provenance |= core.evidence.history.behind(announced[~absent], process[~absent])
    return MipTimeline(
        first_announcement=give(announced, "D", "first_announcement"),
        confirm_by=give(parse_clock(rule.confirm_by).on(eve), "ns", "confirm_by"),
        second_announcement_by=give(parse_clock(rule.second_announcement_by).on(eve), "ns", "second_announcement_by"),
        positions_as_of=give(sessions.closes[rows - 1], "ns", "positions_as_of"),
        process_day=give(process, "D", "process_day"),
        notify_by=give(sessions.opens[rows] + rule.notify_within_minutes * MINUTE, "ns", "notify_by"),
        **basis_fields(form, core.evidence.history.basis(announced, process), absent, provenance),
    )


def first_with_process(catalog: Catalog) -> Product:
    book = catalog._book
    lines = (
        book.descent(book.links(name)) for layer in book.layers_with("products") for name in layer.names("products")
    )
    return catalog.product(next(line[-1].name for line in lines if any(link.entry.mip for link in line)))
