"""`show`: all that the rules say about a product."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import click

from eurex_sessions._cli import options
from eurex_sessions._cli.output import write, write_report
from eurex_sessions._engine.date_rules import MONTHS
from eurex_sessions._engine.last_trading_days import Expiry
from eurex_sessions._engine.listing import Listing
from eurex_sessions._engine.provenance import Era, combined
from eurex_sessions._engine.units import FIRST_DAY, LAST_DAY, to_date
from eurex_sessions._errors import DelistedProductError
from eurex_sessions._export.csv_and_json import Row, to_json
from eurex_sessions._product.product import Product, calendar_of
from eurex_sessions._reports.products import product_row, term_values
from eurex_sessions._reports.report import Report
from eurex_sessions._rules.assembly.product_rules import ProductRules
from eurex_sessions._rules.files.records import rule_key
from eurex_sessions._text.display import as_text, printable

_RULE_COLUMNS = ("rule", "name", "from", "until", "basis", "key", "value")


@click.command()
@click.argument("product")
@options.format_options()
@options.rules_option
def show(product: str, format_: str | None, output: str | None) -> None:
    """A product's rules through time, terms, notes and sources."""
    catalog = options.catalog()
    try:
        one = catalog.product(catalog.product(product).id)
    except DelistedProductError:
        one = catalog.product(product, as_if_listed=True)
    rules = calendar_of(one).rules
    eras, about = list(_eras(rules)), _about(one)
    lived = [
        part
        for era in (
            *rules.shared.hours,
            *rules.shared.trading.history,
            *(e for kind in rules.shared.contracts.values() for e in (*kind.expiry, *kind.listing)),
        )
        for part in era.within(rules.shared.first, rules.shared.last)
    ]
    behind = combined(
        [
            *(era.provenance for era in (*calendar_of(one).evidence.own_history, *lived)),
            *(close.provenance for close in rules.shared.early_closes),
        ]
    )
    notes = behind.notes + (calendar_of(one).book.texts("notes", rules.entry.mip.notes) if rules.entry.mip else ())
    format_ = options.chosen_format(format_, output)
    if format_ == "json":
        write(to_json({**product_row(one), **about, "rules": eras, "notes": notes, "sources": behind.sources}), output)
        return
    blank = dict.fromkeys(_RULE_COLUMNS)
    rows: list[Row] = [
        {**blank, "rule": "product", "key": key, "value": value} for key, value in (product_row(one) | about).items()
    ]
    rows += [{**era, "key": key, "value": value} for era in eras for key, value in era["says"].items()]
    rows += [
        {**blank, "rule": rule, "value": text}
        for rule, texts in (("note", notes), ("source", behind.sources))
        for text in texts
    ]
    report = Report("show", _RULE_COLUMNS, rows, lambda: _lines(one, about, eras, notes, behind.sources))
    write_report(report, format_, output)


def _about(product: Product) -> dict[str, Any]:
    rules = calendar_of(product).rules
    entry = rules.entry
    start = f"from {entry.first_day}" if entry.first_day else "first day not known"
    life = [
        start,
        entry.listed_by and not entry.first_day and f"listed by {entry.listed_by}",
        entry.last_day and f"until {entry.last_day}",
        entry.last_seen and f"last seen {entry.last_seen}",
        entry.gone_by and f"gone by {entry.gone_by}",
    ]
    about = {
        "life": "delisted, on a date that is not known" if entry.delisted else ", ".join(map(str, filter(None, life))),
        "like": " > ".join(
            dict.fromkeys(
                link.name if link.section == "families" else link.name.upper() for link in reversed(rules.line)
            )
        ),
        "holidays": ", ".join(filter(None, (entry.exchange, rules.shared.home))),
        "paid_in": ", ".join(entry.paid_in or ()),
        "expiry": None if rules.shared.contracts else "none: it is perpetual",
        "daily_settlement": entry.daily_settlement and entry.daily_settlement.at,
    }
    return {key: value for key, value in about.items() if value}


def _eras(rules: ProductRules) -> Iterator[dict[str, Any]]:
    entry = rules.entry
    yield from _merged(
        rules, "hours", entry.hours, rules.shared.hours, lambda hours: {str(p): window.text for p, window in hours}
    )
    for kind, contracts in rules.shared.contracts.items():
        expiry, listing = rule_key("expiry", kind), rule_key("listing", kind)
        yield from _merged(rules, expiry, getattr(entry, expiry), contracts.expiry, _expiry)
        yield from _merged(rules, listing, getattr(entry, listing), contracts.listing, _listing)


def _listing(rule: Listing) -> dict[str, Any]:
    says: dict[str, Any] = {"contracts": rule.text} | ({"may_exist": "true"} if rule.may_exist else {})
    return says | ({"no_new_after": to_date(rule.no_new_after)} if rule.no_new_after else {})


def _expiry(rule: Expiry) -> dict[str, str]:
    if rule.table == ():
        return {"last_trading_day": "not known"}
    says = {"last_trading_day": ", ".join(str(to_date(day)) for day in rule.table)} if rule.table else {}
    says |= {name: date_rule.text for name, date_rule in rule.days}
    says["last_trade"] = "at the close" if isinstance(rule.last_trade, str) else rule.last_trade.text
    says |= {f"last_trade in {MONTHS[month].title()}": clock.text for month, clock in rule.last_trade_in}
    if rule.exercise_until:
        since = f", from {to_date(rule.exercise_from)}" if rule.exercise_from > FIRST_DAY else ""
        says["exercise_until"] = rule.exercise_until.text + since
    if rule.also_closed:
        says["also_closed"] = rule.also_closed[0].holiday.owner
    if rule.other_months:
        others = _expiry(rule.other_months).items()
        says["in other months"] = "; ".join(f"{key} {value}" for key, value in others if says.get(key) != value)
    return says | ({"except_week_of": rule.except_week_of.text} if rule.except_week_of else {})


def _merged(
    rules: ProductRules, rule: str, name: str | None, eras: Sequence[Era[Any]], says: Any
) -> Iterator[dict[str, Any]]:
    """The eras in the product's life, with neighbours that read the same joined."""
    lived = [part for era in eras for part in era.within(rules.shared.first, rules.shared.last)]
    for (said, basis), run in groupby(lived, lambda era: (says(era.rule), (era.provenance | rules.provenance).basis)):
        parts = list(run)
        first, last = parts[0].first, parts[-1].last
        ends = {
            "from": to_date(first) if first > FIRST_DAY else None,
            "until": to_date(last) if last < LAST_DAY else None,
        }
        yield {"rule": rule, "name": name, **ends, "basis": basis, "says": said}


def _lines(
    product: Product, about: dict[str, Any], eras: list[dict[str, Any]], notes: Sequence[str], sources: Sequence[str]
) -> Iterator[str]:
    def heading(text: str) -> list[str]:
        return ["", click.style(printable(text), bold=True)]

    def pairs(values: dict[str, Any], indent: int = 2) -> list[str]:
        return [
            printable(f"{' ' * indent}{key:{26 - indent}} {as_text(value)}")
            for key, value in values.items()
            if value is not None
        ]

    yield heading(f"{product.id}  {product.name}")[1]
    yield from pairs({"family": product.family, "isin": product.isin, **about})
    yield from heading("Terms") + (pairs(term_values(product.terms)) or ["  none are known"])
    for (rule, name), run in groupby(eras, lambda era: (era["rule"], era["name"])):
        yield from heading(rule.replace("_", " ").capitalize() + (f" ({name})" if name else ""))
        before = None
        for era in run:
            when = " ".join(f"{end} {era[end]}" for end in ("from", "until") if era[end]) or "always"
            same = ", the same" if era["says"] == before else ""
            yield click.style(f"  {when}: {era['basis']}{same}", fg=None if era["basis"] == "published" else "yellow")
            yield from [] if same else pairs(era["says"], 4)
            before = era["says"]
    for title, texts in (("Notes", notes), ("Sources", sources)):
        yield from heading(title) + [printable(f"  - {text}") for text in texts] if texts else []
