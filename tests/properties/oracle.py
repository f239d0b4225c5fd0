"""The rule texts done slowly and obviously, a day at a time, with zoneinfo. It shares no code with the package."""

import calendar
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from dateutil.easter import easter
from hypothesis import settings
from hypothesis import strategies as st
from pandas.tseries.holiday import USFederalHolidayCalendar

FRANKFURT, NEW_YORK, CHICAGO = map(ZoneInfo, ("Europe/Berlin", "America/New_York", "America/Chicago"))
DAY = timedelta(days=1)
US_HOLIDAYS = set(USFederalHolidayCalendar().holidays("1999-01-01", "2101-01-01").date)
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def wall(day, text, zone=FRANKFURT):
    return datetime.combine(day, time.fromisoformat(text), zone).astimezone(UTC)


def is_exchange_day(day):
    fixed = f"{day:%m-%d}" in ("01-01", "05-01", "12-24", "12-25", "12-26", "12-31")
    moving = (day - easter(day.year)).days in (-2, 1)
    return day.weekday() < 5 and not fixed and not moving and str(day) not in ("2007-05-28", "2015-05-25")


def is_bond_option_day(day):
    return is_exchange_day(day) and day not in US_HOLIDAYS


def step(day, count, counts=is_exchange_day):
    for _ in range(abs(count)):
        day += DAY if count > 0 else -DAY
        while not counts(day):
            day += DAY if count > 0 else -DAY
    return day


def back(day, counts=is_exchange_day):
    return day if counts(day) else step(day, -1, counts)


def weekdays(year, month, weekday):
    return [
        day for day in calendar.Calendar().itermonthdates(year, month) if (day.month, day.weekday()) == (month, weekday)
    ]


def fx_phases(day):
    start, end = wall(day, "01:00"), wall(day, "17:00", NEW_YORK)
    if day < date(2016, 3, 1):
        return {"continuous": (wall(day, "08:00"), end)}
    return {
        "pre_trading": (wall(day, "00:55"), start),
        "continuous": (start, end),
        "post_trading": (end, wall(day, "17:05", NEW_YORK)),
    }


def bund_phases(day):
    if date(2009, 9, 14) <= day < date(2018, 12, 10):
        edges = [wall(day, text) for text in ("07:30", "08:00", "22:00", "22:03", "22:30")]
        return dict(zip(("pre_trading", "continuous", "closing_auction", "post_trading"), pairwise(edges), strict=True))
    if day < date(2018, 12, 10):
        return {"continuous": (wall(day, "08:00"), wall(day, "19:00" if day < date(2005, 11, 21) else "22:00"))}
    edges = [wall(day, text, UTC) for text in ("00:00", "00:10", "00:15")]
    edges += [wall(day, text) for text in ("22:00", "22:03", "22:30" if day < date(2019, 2, 25) else "22:10")]
    names = ("pre_trading", "opening_auction", "continuous", "closing_auction", "post_trading")
    return dict(zip(names, pairwise(edges), strict=True))


def phase_and_day(phases_of, moment):
    for day in (moment.date(), moment.date() + DAY):
        for name, (start, end) in phases_of(day).items() if is_exchange_day(day) else ():
            if start <= moment < end:
                return name, day
    return "closed", None


def open_periods(phases_of, moment):
    """The sessions of the days around an instant."""
    days = (moment.date() + DAY * offset for offset in range(-8, 9))
    sessions = [phases_of(day) for day in days if is_exchange_day(day) and 2000 <= day.year <= 2099]
    return [(phases.get("opening_auction", phases["continuous"])[0], phases["continuous"][1]) for phases in sessions]


ZONES = {"CET": FRANKFURT, "ET": NEW_YORK, "UTC": UTC}
PHASES = ["pre_trading", "opening_auction", "continuous", "closing_auction", "post_trading"]


def cut(phases_of, start, start_zone, end, end_zone):
    """The phases within a window, which starts the day before if it would otherwise not start before its end."""

    def phases(day):
        first, last = wall(day, start, ZONES[start_zone]), wall(day, end, ZONES[end_zone])
        first = wall(day - DAY, start, ZONES[start_zone]) if first >= last else first
        spans = {name: (max(span[0], first), min(span[1], last)) for name, span in phases_of(day).items()}
        return {name: span for name, span in spans.items() if span[0] < span[1]}

    return phases


def periods_in(phases_of, moment, ends):
    """For the days around an instant, the time from the first of two phases to the second."""
    names = PHASES[PHASES.index(ends[0]) : PHASES.index(ends[1]) + 1]
    days = (moment.date() + DAY * offset for offset in range(-8, 9))
    sessions = (phases_of(day) for day in days if is_exchange_day(day) and 2000 <= day.year <= 2099)
    spans = ([phases[name] for name in names if name in phases] for phases in sessions)
    return [(own[0][0], own[-1][1]) for own in spans if own]


def fx_expiry(year, month):
    return step(weekdays(year, month, calendar.WEDNESDAY)[2], -2)


def index_expiry(year, month):
    return back(weekdays(year, month, calendar.FRIDAY)[2])


def vstoxx_expiry(year, month):
    return back(index_expiry(year + month // 12, month % 12 + 1) - 30 * DAY)


def bond_expiry(year, month):
    return step(step(date(year, month, 9), 1), -2)


def bond_option_friday(year, month):
    last = date(year, month, 1) - DAY
    *_, earlier, friday = weekdays(last.year, last.month, calendar.FRIDAY)
    following = [friday + DAY * offset for offset in range(1, (last - friday).days + 1)]
    return friday if sum(map(is_bond_option_day, following)) >= 2 else earlier


def bond_option_expiry(year, month):
    return back(bond_option_friday(year, month), is_bond_option_day)


def bond_weeklies(year, month):
    found = []
    for friday in weekdays(year, month, calendar.FRIDAY):
        is_christmas_week = friday.isocalendar()[:2] == date(year, 12, 25).isocalendar()[:2]
        if friday != bond_option_friday(year + month // 12, month % 12 + 1) and not is_christmas_week:
            rolled = back(friday, is_bond_option_day)
            found.append(rolled if rolled.month == month else step(friday, 1, is_bond_option_day))
    return found


_clocks = st.sampled_from(["01:15", "04:00", "09:00", "09:30", "16:00", "17:02", "21:00", "22:02", "23:00"])
windows = st.tuples(_clocks, st.sampled_from(list(ZONES)), _clocks, st.sampled_from(list(ZONES)))
any_day = st.dates(date(2000, 1, 1), date(2099, 12, 31))
days_near_clock_changes = st.builds(
    lambda year, start, offset: date(year, *start) + DAY * offset,
    st.integers(2000, 2099),
    st.sampled_from([(3, 6), (10, 15)]),
    st.integers(0, 34),
)
days = (
    any_day
    | days_near_clock_changes
    | st.sampled_from([date(2000, 1, 1), date(2000, 1, 3), date(2099, 12, 30), date(2099, 12, 31)])
)
_near_edges = st.builds(time, st.sampled_from([0, 7, 20, 21, 22, 23]), st.sampled_from([0, 3, 5, 10, 15, 55]))
instants = st.builds(
    lambda day, clock, nudge: max(datetime.combine(day, clock, UTC) - nudge, datetime(2000, 1, 1, tzinfo=UTC)),
    days,
    st.times().map(lambda clock: clock.replace(fold=0)) | _near_edges,
    st.sampled_from([timedelta(0), timedelta(microseconds=1)]),
)
