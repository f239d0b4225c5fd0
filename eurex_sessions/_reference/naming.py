"""Naming many products in few words: by their exchange, home market, family or group."""

from collections import defaultdict

from eurex_sessions._reference.comparing import Comparison


def fewest_names(comparison: Comparison, ids: set[str], unharmed: set[str], *, for_hours: bool) -> list[str]:
    """Names that reach all these products, and no other that the data has unless it is `unharmed`.

    Only whole data can show that a name reaches no other product.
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
    """Not a calendar, nor the name of a rule too, nor under a user's more specific eras."""
    calendars = [comparison.listed[id] for id in ids]
    book, labels = calendars[0].book, {label for one in calendars for label in one.rules.labels}
    is_overlaid = any(book.user_holders("hours", other) for other in labels)
    return bool(book.links(label)) and not book.holders("hours", label) and not is_overlaid
