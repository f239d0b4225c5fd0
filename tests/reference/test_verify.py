import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import eurex_sessions as es
from tests.reference.data import last_days, save, tables
from tests.support import ROOT, day, utc


@pytest.fixture
def data():
    return tables()


@pytest.fixture
def mend(cli):
    """What differs, and the catalog with the mend, under which nothing may."""

    def run(path, *more):
        found = cli("verify", path, "--format", "json", "--write", "mend.toml", *more)
        assert found.code == 1, found.err
        again = cli("verify", path, *more, "--rules", "mend.toml")
        assert again.code == 0, again.out + again.err
        return [(row["what"], " ".join(row["products"])) for row in json.loads(found.out)], es.load("mend.toml")

    return run


def hours(data, id):
    return next(row for row in data["TradingHours"] if row["Product"] == id)


def with_every_product(data, but=()):
    known = {row["Product"] for row in data["ProductInfos"]} | set(but)
    others = (one.id for one in es.products() if not (one.gone_by or one.last_day) and one.id not in known)
    data["ProductInfos"] += [{"Product": id, "Name": "", "ProductType": ""} for id in others]
    return data


def with_a_copy(data, model, id):
    for rows in data.values():
        rows += [row | {"Product": id} for row in rows if row["Product"] == model]
    return data


def with_contracts(data, id, days):
    if not any(row["Product"] == id for row in data["ProductInfos"]):
        data["ProductInfos"].append({"Product": id, "Name": "", "ProductType": ""})
    return data | {"Expirations": last_days(id, days)}


def test_true_data_is_clean(cli, data):
    done = cli("verify", save(data))
    assert (done.code, done.out) == (0, "No difference in 7 products of 2026-07-03.\n")


@pytest.mark.parametrize(("date", "time"), [("{2}.{1}.{0}", "{0}:{1}"), ("{1}/{2}/{0}", "{0}:{1}:{2}")])
def test_as_a_spreadsheet_saves_it(cli, data, date, time):
    for row in (row for rows in data.values() for row in rows):
        for key, value in row.items():
            if key == "Holiday":
                row[key] = date.format(*(part.lstrip("0") for part in value.split("-")))
            elif ":" in str(value):
                row[key] = time.format(*value.removeprefix("0").split(":"))
    assert cli("verify", save(data, delimiter=";", encoding="cp1252")).code == 0


def test_a_closure_of_the_exchange_is_one_line(mend, data):
    data["Holidays"] += [row | {"Holiday": "2026-10-05"} for row in data["Holidays"] if row["Holiday"] == "2026-12-24"]
    found, desk = mend(save(with_every_product(data)))
    assert found == [("holiday", "ADS FCEU FESX FGBL SAP SIE TESX")]
    status = desk.product("FDAX").status("2026-10-05T10:00Z")
    assert (status.reason, status.basis) == ("Special closure (Eurex)", "published")
    assert "Eurex reference data API, 2026-07-03" in status.sources


def test_a_lacking_holiday_is_never_opened(cli, data):
    data["Holidays"] = [row for row in data["Holidays"] if (row["Product"], row["Holiday"]) != ("SAP", "2026-12-24")]
    done = cli("verify", save(data))
    assert (done.code, "lacks the holiday on 2026-12-24 of SAP" in done.err) == (0, True)


@pytest.mark.parametrize(("close", "code"), [("17:30:00", 1), ("17:30:01", 0), ("17:31:59", 0), ("17:32:00", 1)])
def test_a_time_differs_once_it_is_a_minute_away(cli, data, close, code):
    hours(data, "SAP")["EndContinuousTrading"] = close  # The rules have 17:31.
    assert cli("verify", save(data)).code == code


def test_a_holiday_counts_from_the_datas_own_day(cli, data):
    data["Holidays"] += [{"Product": "SAP", "Holiday": one} for one in ("2026-07-02", "2026-07-03")]
    found = json.loads(cli("verify", save(data), "--format", "json").out)
    assert [(row["what"], row["day"], row["products"]) for row in found] == [("holiday", "2026-07-03", ["SAP"])]


def test_hours_change_from_the_datas_day(mend, data):
    for id in ("SAP", "ADS"):
        hours(data, id)["EndContinuousTrading"] = "20:00:00"
    found, desk = mend(save(data))
    assert found == [("hours", "ADS SAP")]
    closes = [
        desk.product(id).session(one).close.hour
        for id, one in (("SAP", "2026-07-02"), ("SAP", "2026-07-03"), ("SIE", "2026-07-03"))
    ]
    assert closes == [15, 18, 15]


def test_a_summer_time_is_not_the_rule_for_the_year(mend, data):
    hours(data, "FESX").update(
        StartContinuousTrading="02:05:00", EndContinuousTrading="21:00:00", EndClosingAuction="21:03:00"
    )
    hours(data, "FCEU")["EndTES"] = "22:30:00"
    _, desk = mend(save(data))
    winter = desk.product("FESX").session("2027-01-13")
    assert (winter.open, winter.close, winter.basis) == (utc("2027-01-13T00:05"), utc("2027-01-13T20:00"), "inferred")
    assert desk.product("FCEU").session("2027-03-15").close == utc("2027-03-15T21:00")  # Still 17:00 in New York.


def test_a_second_row_of_hours_is_passed_over(cli, data):
    data["TradingHours"].insert(0, hours(data, "TESX") | {"StartContinuousTrading": "14:30:00"})
    assert cli("verify", save(data)).code == 0


def test_new_and_vanished_products(mend, data):
    found, desk = mend(save(with_every_product(with_a_copy(data, "SAP", "NEW1"), but=["NESN"])), "--day", "2026-07-06")
    assert found == [("new product", "NEW1"), ("vanished", "NESN")]
    assert desk.product("NEW1").session("2026-07-06").close == utc("2026-07-06T15:31")
    assert desk.product("NEW1").contract("2026-09").basis == "inferred"
    assert desk.is_open("NESN", ["2026-07-03T10:00Z", "2026-07-06T10:00Z"]).tolist() == [True, False]


def test_a_product_that_comes_back(mend, data):
    found, desk = mend(save(with_a_copy(data, "SAP", "1COV")))
    assert (found, desk.product("1COV").gone_by) == ([("new product", "1COV")], None)


def test_what_cannot_be_placed_is_listed(cli, data):
    hours(with_a_copy(data, "SAP", "NEW1"), "NEW1")["StartContinuousTrading"] = "06:00:00"
    done = cli("verify", save(data), "--write", "mend.toml")
    assert "Not placed: NEW1: no known product has its type, hours and holidays" in done.err
    assert es.load("mend.toml").products("NEW1") == []


def test_a_last_trade(mend, data):
    hours(data, "FGBL")["LTDBook"] = "13:00:00"
    found, desk = mend(save(data))
    assert found == [("last trade", "FGBL")]
    assert [desk.product("FGBL").contract(month).last_trade_time.minute for month in ("2026-06", "2026-09")] == [30, 0]


@pytest.mark.parametrize(
    ("id", "days"),
    [
        ("FGBL", "2026-09-08 2026-12-08 2027-03-08 2027-06-08"),
        ("FGBL", "2026-09-07 2026-12-08 2027-03-08"),
        ("SAP", "2026-07-10 2026-07-17 2026-07-24 2026-08-21 2026-09-18 2026-12-18 2027-03-19 2027-06-18"),
        ("TESX", "2026-09-17 2026-12-17 2027-03-18"),
        ("TESX", "2026-09-17 2026-12-15 2027-03-10"),
        ("FEXD", "2026-09-18 2026-12-18 2027-03-19 2027-06-18 2027-12-17 2028-12-15"),
        ("FGBL", "2026-07-09 2026-07-16 2026-07-23 2026-09-08 2026-12-08 2027-03-08"),
        ("OGBM", "2026-07-23 2026-08-21 2026-09-25 2026-11-20"),
    ],
)
def test_listed_contracts(mend, data, id, days):
    found, desk = mend(save(with_contracts(data, id, days)))
    assert found == [("contracts", id)]
    assert (
        " ".join(str(one.last_trading_day) for one in desk.product(id).listed("2026-07-03T20:00Z", kind="all")) == days
    )


def test_a_fitted_rule_is_inferred_beyond_the_data_and_leaves_the_past(mend, data):
    _, desk = mend(save(with_contracts(data, "FESX", "2026-09-22 2026-12-22 2027-03-23")))
    past, shown, later = map(desk.product("FESX").contract, ("2026-06", "2026-09", "2027-06"))
    assert past == es.product("FESX").contract("2026-06")
    assert (shown.last_trading_day, later.last_trading_day) == (day("2026-09-22"), day("2027-06-22"))
    assert (shown.basis, later.basis) == ("published", "inferred")


def test_a_settlement_day_never_comes_before_a_moved_last_trade(mend, data):
    _, desk = mend(save(with_contracts(data, "FGBL", "2026-09-21 2026-12-08 2027-03-08")))
    days = [desk.product("FGBL").contract(month).delivery_day for month in ("2026-09", "2026-12")]
    assert days == [None, day("2026-12-10")]


def test_weeklies_that_may_exist_are_confirmed_for_many_products_by_one_rule(cli, mend, data):
    ids, months = ("AAI", "7AA"), "2026-07-17 2026-08-21 2026-09-18"
    data["ProductInfos"] += [{"Product": id, "Name": "", "ProductType": ""} for id in ids]
    data["Expirations"] = [row for id in ids for row in last_days(id, f"{months} 2026-07-10 2026-07-24 2026-07-31")]
    _, desk = mend(save(data))
    assert len(desk.product("AAI").listed("2026-07-03T10:00Z", kind="weekly")) == 4  # Today's too.
    assert desk.product("AAI").contract("2026-06-W1") == es.product("AAI").contract("2026-06-W1")
    written = tomllib.loads(Path("mend.toml").read_text("utf-8"))
    assert written["products"]["AAI"]["weekly_listing"] == written["products"]["7AA"]["weekly_listing"]
    assert "expiry" not in written


@pytest.mark.parametrize(
    ("id", "days"),
    [
        ("FGBL", "2026-09-08 2026-09-15 2026-09-23 2026-12-07"),  # Three in a month, by no rule.
        ("FGBL", "2026-09-12 2026-12-08"),  # A Saturday.
        ("FEXD", "2026-12-18 2028-12-15"),  # A year is left out.
    ],
)
def test_no_rule_is_written_that_does_not_mend(cli, data, id, days):
    done = cli("verify", save(with_contracts(data, id, days)), "--write", "mend.toml")
    assert f"Not mended: contracts of {id}" in done.err
    assert tomllib.loads(Path("mend.toml").read_text("utf-8")).keys() == {"format", "revision", "sources"}


def test_contracts_are_mended_over_the_users_eras_and_for_those_like_them(cli, data, rules_file):
    desk = rules_file('products.MINE = { like = "FGBL" }\n[[listing.FGBL]]\ncontracts = "2 quarterly"')
    data = with_contracts(data, "MINE", "2026-09-08 2026-12-08")
    data["Expirations"] += last_days("FGBL", "2026-09-08 2026-12-08 2027-03-08 2027-06-08")
    assert cli("verify", save(data), "--rules", desk, "--write", "mend.toml").code == 1
    assert cli("verify", "data", "--rules", desk, "--rules", "mend.toml").code == 0


def test_each_table_is_compared_as_of_its_own_day(cli, data):
    # The clocks change on 25 October, and FESX starts at 00:10 UTC all year. September has expired by then.
    data["TradingHours"] = [hours(data, "FESX") | {"StartContinuousTrading": "01:10:00"}]
    data["TradingHours"][0].update(EndOpeningAuction="01:15:00", StartTES="01:15:00")
    data["Expirations"] = last_days("FGBL", "2026-12-08 2027-03-08 2027-06-08")
    dates = {"ProductInfos": "2026-07-03", "TradingHours": "2026-10-26", "Expirations": "2026-10-27"}
    done = cli("verify", save(data | {"Date": [{"Date": date, "Table": table} for table, date in dates.items()]}))
    assert done.out == "No difference in 7 products of 2026-07-03, hours of 2026-10-26, contracts of 2026-10-27.\n"
    found = json.loads(cli("verify", "data", "--day", "2026-07-03", "--format", "json").out)
    assert [row["what"] for row in found] == ["hours", "contracts"]


def test_a_mend_starts_on_the_day_of_its_table(mend, data):
    hours(data, "SAP")["EndContinuousTrading"] = "20:00:00"
    data["Date"] = [{"Date": "2026-07-02", "Table": "ProductInfos"}, {"Date": "2026-07-06", "Table": "TradingHours"}]
    _, desk = mend(save(data))
    assert [desk.product("SAP").session(one).close.hour for one in ("2026-07-03", "2026-07-06")] == [15, 18]


def test_a_table_with_only_a_header_is_said_not_to_be_compared(cli, data):
    save(data)
    for file in (Path("data/TradingHours.csv"), Path("data/Expirations.csv")):
        file.write_text(file.read_text().splitlines()[0])
    done = cli("verify", "data")
    assert (done.code, done.out) == (0, "No difference in 7 products of 2026-07-03; not compared: hours, contracts.\n")
    assert "TradingHours.csv has no data, so hours are not compared." in done.err


def test_a_list_without_a_day_brings_back_and_ends_no_product(cli, data):
    def write(*ids):
        Path("list.csv").write_text("".join(["PRODUCT_ID;PRODUCT_TYPE;GROUP_ID\n", *(f"{id};OSTK;\n" for id in ids)]))
        return cli("verify", "list.csv", "--write", "mend.toml")

    every = [row["Product"] for row in with_every_product(data, but=["NESN"])["ProductInfos"]]
    for done, words in ((write("SAP", "1COV"), "bring back 1COV"), (write(*every), "end NESN")):
        assert (done.code, words in done.err, "--day" in done.err) == (2, True, True)
    assert not Path("mend.toml").exists()
    assert (cli("verify", "list.csv").code, write("SAP", "NEW1").code) == (1, 1)


def test_the_users_rules_are_verified_too(cli, mend, data, rules_file):
    desk = rules_file('products.MINE = { like = "FESX" }\n[[hours.SAP]]\ncontinuous = "09:00 - 17:00"')
    assert mend(save(with_every_product(data)), "--rules", desk)[0] == [("hours", "SAP")]
    done = cli("verify", "data", "--rules", desk, "--write", desk)
    assert (done.code, "would be lost" in done.err, "MINE" in desk.read_text()) == (2, True, True)


def test_a_product_list(cli, mend):
    header = "PRODUCT_ID;PRODUCT_TYPE;PRODUCT_GROUP;GROUP_ID;START_TRADING;END_TRADING;PRE_TRADING\n"
    Path("list.csv").write_text(f"{header}FESX;FINX;INDEX FUTURES;;01:10:00;22:00:00;\n")
    assert [cli("verify", "list.csv", *more).code for more in ([], ["--day", "2026-07-03"])] == [0, 1]
    Path("list.csv").write_text(f"{header}NEW1;OSTK;SINGLE STOCK OPTIONS;IT12;08:50:00;17:35:00;07:30:00\n")
    found, desk = mend("list.csv", "--day", "2026-08-11")
    assert (found, desk.product("NEW1").last_trading_day("2026-09")) == ([("new product", "NEW1")], day("2026-09-17"))


@pytest.mark.parametrize(
    ("table", "key", "value", "words"),
    [
        ("TradingHours", "EndTES", "late", "TradingHours.csv, line 2: 'late' is not a time"),
        ("Holidays", "Holiday", "03/04/2027", "day or the month first"),
    ],
)
def test_bad_data_is_an_error(cli, data, table, key, value, words):
    data[table][0][key] = value
    done = cli("verify", save(data))
    assert (done.code, words in done.err) == (2, True)


def test_status_says_how_old_the_data_is(cli):
    near, far = (cli("status", "FESX", "--at", at) for at in ("2026-07-06T10:00Z", "2099-07-06T10:00Z"))
    assert "last checked against Eurex's on 20" in near.out
    assert (near.err, "over a year" in far.err) == ("", True)


def test_maintainers_refresh_the_table(data):
    for name in ("eurex_sessions", "calendars", "tools"):
        shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns("__pycache__"))
    save(with_every_product(with_a_copy(data, "SAP", "NEW1"), but=["NESN"]) | {"Date": [{"Date": "2026-07-06"}]})
    subprocess.run([sys.executable, "-m", "tools.refresh_products", "data"], check=True, capture_output=True)
    old, new = (set((root / "calendars/products.csv").read_text("utf-8").splitlines()) for root in (ROOT, Path()))
    assert sorted(line.split(",")[0] for line in old ^ new) == ["NESN", "NESN", "NEW1"]
    assert Path("calendars/checked.txt").read_text().endswith("2026-07-06\n")
