import numpy as np
import pytest

import eurex_sessions as es
from tests.support import utc


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        *(
            (f"09:00 {zone} - 17:00 {zone}", "15T07:00", "15T15:00")
            for zone in ("CET", "mez", "MEZ/ CET", "CEST", "MESZ", "CE(S)T", "")
        ),
        *(
            (f"09:00{dash}17:00", "15T07:00", "15T15:00")
            for dash in ("-", "–", " — ", " − ", "‑", " to ", " bis ", "\xa0-\xa0")
        ),
        ("9 Uhr - 15:00 Uhr MEZ", "15T07:00", "15T13:00"),
        ("01:00 CET – 17:00 ET", "14T23:00", "15T21:00"),
        ("9.16 a.m. CT - 12:00 PM ct", "15T14:16", "15T17:00"),
        ("12 a.m. ET - 24:00 ET", "15T04:00", "16T04:00"),
        ("5:15 p.m. CT until 4:00 p.m. CT", "14T22:15", "15T21:00"),
        ("01:10 CET / 02:10 CEST - 22:00", "15T00:10", "15T20:00"),
        ("02:10 MESZ (01:10 MEZ) - 22:00 CE(S)T", "15T00:10", "15T20:00"),
        ("08:00 america/port-au-prince - 20:00 Etc/GMT-1", "15T12:00", "15T19:00"),
        ("10:00 UTC - 10:00 UTC", "14T10:00", "15T10:00"),
    ],
)
def test_spellings(text, start, end):
    found = es.resolve(text, "2026-07-15")
    assert (found.start, found.end) == (utc(f"2026-07-{start}"), utc(f"2026-07-{end}"))


@pytest.mark.parametrize("end", ["23:00 CET / 17:00 ET", "17:00 ET (23:00 CET)", "17:00 ET / 23:00 MEZ / CET"])
def test_cet_decides_and_the_disagreement_shows(end):
    days = np.arange("2026-03-06", "2026-04-01", dtype="M8[D]")
    found = es.resolve(f"01:00 CET - {end}", days)
    assert np.array_equal(found.end, es.resolve("01:00 - 23:00", days).end)
    assert np.array_equal(days[found.disagreed], np.arange("2026-03-08", "2026-03-29", dtype="M8[D]"))


def test_a_second_reading_may_be_on_another_date():
    assert list(es.resolve("01:00 CET / 19:00 ET - 22:00 CET", ["2026-01-14", "2026-03-11"]).disagreed) == [False, True]


def test_skipped_times_move_forward_and_repeated_ones_come_first():
    assert es.resolve("02:30 - 12:00", "2026-03-29").start == utc("2026-03-29T01:30")
    assert es.resolve("02:30 - 12:00", "2026-10-25").start == utc("2026-10-25T00:30")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("09:00 – 17:00 ET", "09:00 CET or 09:00 ET"),
        ("17:00 ET – 23:00", "23:00 CET or 23:00 ET"),
        ("5:15 CT - 6:00 p.m. CT", "a.m. or p.m."),
        ("", "a start and an end"),
        ("09:00 - 10:00 - 11:00", "a start and an end"),
        ("25:00 - 26:00", "not a valid time of day"),
        ("13:00 p.m. - 14:60", "not a valid time of day"),
        ("09:00 XYZ - 10:00 XYZ", "unknown time zone"),
        ("09:00 ../../etc - 10:00", "not a time"),
        ("01:00 CET - 17:00 ET / 16:00 CT", "neither time"),
        ("01:00 CET / 03:00 CEST - 22:00", "an hour after"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(es.WindowError, match=words):
        es.resolve(text, "2026-01-14")


def test_a_skipped_hour_never_decides_the_day():
    short, long = (es.resolve(window, "2026-03-29") for window in ("02:30 - 03:15 CET", "03:15 - 02:30 CET"))
    assert (short.start, short.end) == (utc("2026-03-29T01:00"), utc("2026-03-29T01:15"))
    assert (long.start, long.end) == (utc("2026-03-28T02:15"), utc("2026-03-29T01:30"))
