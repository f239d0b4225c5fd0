"""Typed from the Eurex Trading Calendar and the notices that changed its hours. Times are Frankfurt's."""

from zoneinfo import ZoneInfo

import pytest

import eurex_sessions as es
from tests.support import day, utc

TODAY = {
    "01:10-22:00": "FGBL FGBM FGBS FGBX FOAT FESX FSXE FXXP FESB FVS FDAX FDXM FDXS FMWO FMVN",
    "08:00-19:00": "FBTP FBTS FBTM FBON FOAM",
    "07:20-22:00": "FEU3 FST3",
    "08:00-18:00": "OEU3",
    "08:30-17:00": "CONF",
    "08:00-17:15": "OGBL OGBM OGBS OOAT OBTP",
    "07:50-22:00": "FESQ FEXF FXXE FLCE FMCE FSCE FEDV FSTX FMCP FSCP FATX FSTB FDIV FTDX F2MX FFOX FTUK FSMI FSLI",
    "08:50-17:30": "OESX OEXF OEDV OSTX OATX ODAX ODIV OTDX O2MX OFOX OTUK",
    "09:00-17:30": "OXXE OLCE OMCE OSCE OXXP OLCP OMCP OSCP OPHA OCRU GB11",
    "08:50-17:20": "OSMI OSMM OSLI",
    "08:20-22:00": "FEXD",
    "08:53-17:45": "AT01 BE02 CH03 DK04 IE01 NO01 SE01 1CRG",
    "08:55-17:45": "NL01 FI01 FR01 DE01 IT01 ES01 DE31",
    "08:56-17:45": "GB01 PL01",
    "08:56-22:00": "US01 CA01 BR01",
    "08:51-17:31": "DE11 STM",
    "08:52-17:20": "CH14",
    "08:52-17:32": "FI11 SE12",
    "08:53-17:33": "BE11 NL12",
    "08:54-17:34": "FR12 FDJ",
    "08:50-17:35": "IT12 ES11",
    "08:59-17:28": "IE11",
    "09:00-17:36": "AT12",
    "09:30-17:25": "BX40 BX41 TALB",
}


def hours(id, day):
    session = es.product(id).session(day)
    return "-".join(f"{edge.astimezone(ZoneInfo('Europe/Berlin')):%H:%M}" for edge in (session.open, session.close))


@pytest.mark.parametrize(("expected", "ids"), TODAY.items())
def test_hours_of_2026(expected, ids):
    assert {id: hours(id, "2026-02-04") for id in ids.split()} == dict.fromkeys(ids.split(), expected)


@pytest.mark.parametrize(
    ("ids", "last", "before", "after"),
    [
        ("FGBL FGBS", "2005-11-18", "08:00-19:00", "08:00-22:00"),
        ("FESX FDAX", "2005-11-18", "08:50-20:00", "08:50-22:00"),
        ("FESX FESB FSTX", "2006-05-31", "08:50-22:00", "07:50-22:00"),
        ("FSMI", "2010-07-02", "07:50-17:27", "07:50-22:00"),
        ("FEXD", "2009-04-30", "08:30-17:30", "08:20-22:00"),
        ("DE21", "2023-09-08", "08:30-17:30", "08:55-17:45"),
        ("ODAX OTDX", "2003-10-31", "08:50-20:00", "08:50-17:30"),
        ("SAP DE12", "2003-10-31", "08:51-20:00", "08:51-17:31"),
        ("FDAX", "2000-02-01", "08:50-17:30", "08:50-20:00"),
        ("FCEU", "2016-02-29", "08:00-23:00", "01:00-23:00"),
        ("FVS", "2014-09-02", "08:50-17:30", "08:50-22:00"),
        ("DE01", "2007-09-27", "08:50-17:45", "08:55-17:45"),
        ("FESX FDAX FDXM FMEU", "2018-12-07", "07:50-22:00", "01:10-22:00"),
        ("FGBL FGBM FGBS FGBX", "2018-12-07", "08:00-22:00", "01:10-22:00"),
        ("FESB FXXP FVS", "2020-12-04", "07:50-22:00", "01:10-22:00"),
        ("FOAT", "2020-12-04", "08:00-19:00", "01:10-22:00"),
    ],
)
def test_changes(ids, last, before, after):
    for id in ids.split():
        assert (hours(id, last), hours(id, es.product(id).add_trading_days(last, 1))) == (before, after)


def test_post_trading_before_february_2019_is_published_for_bonds_only():
    for id, basis in (("FGBL", "published"), ("FESX", "inferred")):
        session = es.product(id).session("2019-02-22")
        assert (session.phases["post_trading"].end, session.basis) == (utc("2019-02-22T21:30"), basis)
        assert es.product(id).session("2019-02-25").phases["post_trading"].end == utc("2019-02-25T21:10")


def test_late_off_book_for_eleven_msci_futures():
    def late(at):
        return {
            one.id for one in es.products("MSCI") if one.family == "MSCI futures" and one.is_open(at, phase="off_book")
        }

    assert late("2024-08-02T20:30Z") == late("2024-08-05T20:35Z") == set()
    assert late("2024-08-05T20:30Z") == {
        "FMFP",
        "FMFA",
        "FMUS",
        "FMGS",
        "FMWO",
        "FMWP",
        "FMWN",
        "FMWB",
        "FMEM",
        "FMEF",
        "FMEN",
    }


def test_unknown_hours_are_an_error_and_never_closed():
    with pytest.raises(es.UnknownHoursError, match="off_book hours of ODXS"):
        es.product("ODXS").is_open([], phase="off_book")
    with pytest.raises(es.UnknownHoursError, match=r"2017-06-01T10:00.*2018-12-10"):
        es.product("FGBL").is_open(["2019-06-03T10:00Z", "2017-06-01T10:00Z"], phase="off_book")
    with pytest.raises(es.UnknownHoursError, match="FGBL"):
        es.is_open(["FCEU", "FGBL"], "2017-06-01T10:00Z", phase="off_book")


@pytest.mark.parametrize("id", ["CPRF", "ER9F", "GCC", "GWI1", "SPR", "IGY", "CGE", "C3RI", "D2B2"])
def test_deleted_rows_were_gone_by_the_list_of_2022(id):
    assert es.product(id).gone_by == day("2022-09-30")
    assert es.product(id).session("2019-02-05").basis == "inferred"
    assert es.product(id, as_if_listed=True).session("2023-02-06").basis == "hypothetical"


def test_the_catalog_has_over_300_products():
    assert len(es.products()) > 300
