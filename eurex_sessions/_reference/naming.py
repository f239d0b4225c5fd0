"""Naming many products in few words: by their exchange, home market, family or group."""

from collections import defaultdict

from eurex_sessions._reference.comparing import Comparison


def fewest_names(comparison: Comparison, ids: set[str], unharmed: set[str], *, for_hours: bool) -> list[str]:
    """Return a short list of names (calendars, families, groups or IDs) that together select the products `ids`.

    A name may select another product of the data only if that is in `unharmed`.

    With incomplete data this cannot be checked, so only IDs are returned.
    """
    members: dict[str, set[str]] = defaultdict(set)
    for id, calendar in comparison.listed.items() if comparison.is_whole else ():
        seen = comparison.compared.get(id)
        if id in ids or (seen and seen.hours) or not calendar.book.is_built_in(id.lower()):
            for label in calendar.rules.labels - {id.lower(), ""}:
                members[label].add(id)
    names, left = [], set(ids)
    for label in sorted(members, key=lambda label: (-len(members[label]), len(label))):
        reached = members[label]
        if (
            len(reached & left) > 2
            and reached <= ids | unharmed
            and (not for_hours or _takes_hours(comparison, label, reached))
        ):
            names.append(label)
            left -= reached
    return [*names, *sorted(left)]


def _takes_hours(comparison: Comparison, label: str, ids: set[str]) -> bool:
    """Whether eras of hours under `label` would apply to these products.

    They would not if it names a calendar or also names an hours rule, or if a user's own eras could override them.
    """
    calendars = [comparison.listed[id] for id in ids]
    book, labels = calendars[0].book, {label for one in calendars for label in one.rules.labels}
    is_overlaid = any(book.user_holders("hours", other) for other in labels)
    return bool(book.links(label)) and not book.holders("hours", label) and not is_overlaid
