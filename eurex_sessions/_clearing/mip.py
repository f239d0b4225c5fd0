"""The deadlines of a market integrity process: Eurex Clearing Conditions, Number 2.12.6 (7) to (11)."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from eurex_sessions._arrays.answer_types import AS_DAY, AS_INSTANT
from eurex_sessions._arrays.arguments import paired
from eurex_sessions._arrays.hints import Days
from eurex_sessions._catalog.catalog import BUILT_IN, Catalog, as_product, index_of
from eurex_sessions._clearing.checks import business_days
from eurex_sessions._engine.provenance import Provenance
from eurex_sessions._engine.units import MINUTE, to_date
from eurex_sessions._errors import InputError, OutOfRangeError
from eurex_sessions._parse.window import parse_clock
from eurex_sessions._product.basis import basis_fields
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._results import WithBasis
from eurex_sessions._rules.files.built_in import PRODUCTS, built_in_files


@dataclass(frozen=True, kw_only=True)
class MipTimeline(WithBasis):
    """The deadlines of one market integrity process, from `mip_timeline`. Times are in UTC.

    Attributes:
        first_announcement: The day of the first announcement.
        confirm_by: The deadline for confirming the request, on the business day before the process.
        second_announcement_by: The deadline for the second announcement, on that same day. Eurex Clearing may put it
            off for technical reasons.
        positions_as_of: The close of that same day, at which the positions are taken.
        process_day: The day on which the process is carried out.
        notify_by: The deadline for notifying the participants, after the open of the process day.
        basis: `published`, `inferred` or `hypothetical`: the weakest of the rules behind the answer.
        notes: Caveats about those rules.
        sources: The documents that state them.
    """

    first_announcement: date
    confirm_by: datetime
    second_announcement_by: datetime
    positions_as_of: datetime
    process_day: date
    notify_by: datetime


def mip_timeline(
    first_announcement: "Days | None" = None,
    *,
    assessment: "Days | None" = None,
    process_day: "Days | None" = None,
    product: str | Product | None = None,
) -> MipTimeline:
    """Return the deadlines of a market integrity process for rolling spot futures.

    Each day may be a column. The result's fields are then columns too.

    Args:
        first_announcement: The day of the first announcement. Give this or `assessment`.
        assessment: The day of the assessment before it. The announcement is then taken to come on the last day allowed.
        process_day: A later day that Eurex Clearing has set for the process.
        product: A rolling spot future. They all share one timetable, so it is needed only to bring in your own rules.

    Raises:
        InputError: Both or neither of `first_announcement` and `assessment` are given, `process_day` is too soon, or
            the product has no such process.
        NoSessionError: A given day is not a business day of the product.
        OutOfRangeError: The process would fall after the product's last day, or after 2099.

    Example:
        >>> print(mip_timeline("2026-03-20").confirm_by)
        2026-03-26 18:00:00+00:00
    """
    product = first_with_process(BUILT_IN) if product is None else as_product(product)
    calendar = calendar_of(product).ignoring_gone_by
    rule = calendar.rules.entry.mip
    if rule is None:
        raise InputError(f"{product.id} has no market integrity process: only rolling spot futures do")
    if (first_announcement is None) == (assessment is None):
        raise InputError("give either the day of the first announcement, or that of the assessment")
    if assessment is None:
        given, lag = business_days(calendar, first_announcement, "first_announcement"), 0
    else:
        given, lag = business_days(calendar, assessment, "assessment"), rule.announce_within_days
    later = None if process_day is None else business_days(calendar, process_day, "process_day")
    if later:
        given, later = paired(given, later)
    announced = calendar.days.add(given.values, lag)
    process = calendar.days.add(announced, rule.process_after_days)
    if later:
        if (position := later.first_where(later.values < process)) is not None:
            raise InputError(
                f"the process day, {to_date(later.at(position))}, is too soon: "
                f"it may be put off, but not brought before {to_date(later.holding(process).at(position))}"
            )
        process = later.values
    if given.first_where(process > calendar.last) is not None:
        raise OutOfRangeError(
            f"the process would fall after {to_date(calendar.last)}, the last day that can be answered for"
        )
    timetable, history, eve = calendar.timetable, calendar.evidence.history, calendar.days.add(process, -1)

    def on_the_eve(clock: str, name: str) -> Any:
        return given.answer(parse_clock(clock).on(eve), AS_INSTANT, name)

    provenance = Provenance(notes=calendar.book.texts("notes", rule.notes))
    provenance |= history.behind(given.present(announced), given.present(process))
    return MipTimeline(
        first_announcement=given.answer(announced, AS_DAY, "first_announcement"),
        confirm_by=on_the_eve(rule.confirm_by, "confirm_by"),
        second_announcement_by=on_the_eve(rule.second_announcement_by, "second_announcement_by"),
        positions_as_of=given.answer(timetable.edge("close", eve), AS_INSTANT, "positions_as_of"),
        process_day=given.answer(process, AS_DAY, "process_day"),
        notify_by=given.answer(
            timetable.edge("open", process) + rule.notify_within_minutes * MINUTE, AS_INSTANT, "notify_by"
        ),
        **basis_fields(given, history.basis(announced, process), provenance),
    )


def first_with_process(catalog: Catalog) -> Product:
    book = index_of(catalog).book
    families = {
        name
        for layer in built_in_files("families")
        for name in layer.names("families")
        if layer.get("families", name).mip
    }
    rows = PRODUCTS.data["products"].items()
    return catalog.product(next(name for name, row in rows if row.get("like") in families and book.is_built_in(name)))
