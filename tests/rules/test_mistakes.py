"""A mistake is refused on loading, with the file, the entry and the cause."""

import pytest

import eurex_sessions as es

NINE_TO_FIVE = 'continuous = "09:00 - 17:00 CET"'


@pytest.mark.parametrize(
    ("text", "entry", "cause"),
    [
        ("[[closure]]", "closure", "did you mean closures?"),
        ('[[closures]]\ndyas = [2027-06-04]\napplies_to = "FGBL"', "closures, entry 1", "did you mean days?"),
        ('[[closures]]\napplies_to = "FGBL"', "closures, entry 1", "days is missing"),
        ("[[closures]]\ndays = [2027-06-04]", "closures, entry 1", "applies_to is missing"),
        ('[[closures]]\ndays = ["04.06.2027"]\napplies_to = "FGBL"', "closures, entry 1", "write a day as"),
        ('[[closures]]\ndays = [2127-06-04]\napplies_to = "FGBL"', "closures, entry 1", "outside"),
        ('[[closures]]\ndays = [2027-06-04]\napplies_to = "FGLB"', "closures, entry 1", "did you mean FGBL?"),
        ('[[openings]]\ndays = [2027-06-05]\napplies_to = "FGBL"', "openings, entry 1", "Saturday"),
        ('[[early_closes]]\ndays = [2027-06-04]\napplies_to = "FGBL"', "early_closes, entry 1", "write at ="),
        (
            '[[early_closes]]\ndays = [2027-06-04]\napplies_to = "FBTP"\nat = "07:00"',
            "early_closes, entry 1",
            "use a closure",
        ),
        (
            f"[[hours.FGBL]]\nfrom = 2027-01-01\n{NINE_TO_FIVE}\n[[hours.FGBL]]\nfrom = 2028-01-01\n{NINE_TO_FIVE}",
            "hours.fgbl",
            "two eras overlap on 2028-01-01",
        ),
        (
            f"[[hours.FGBL]]\nuntil = 2027-06-04\n{NINE_TO_FIVE}\n[[hours.FGBL]]\nfrom = 2027-06-04\n{NINE_TO_FIVE}",
            "hours.fgbl",
            "two eras overlap on 2027-06-04",
        ),
        (
            '[[halts]]\ndays = [2027-06-04]\napplies_to = "FGBL"\nstart = "10:00"\nend = "10:00"',
            "halts, entry 1",
            "not before its end",
        ),
        (f"[[hours.FGBL]]\nfrom = 2028-01-01\nuntil = 2027-01-01\n{NINE_TO_FIVE}", "hours.fgbl", "after its end"),
        (f'[[hours.FGBL]]\n{NINE_TO_FIVE}\npre_trading = "08:00 - 09:30"', "hours.fgbl", "overlaps"),
        # These two overlap only in the weeks when New York is six hours behind.
        ('[[hours.FGBL]]\ncontinuous = "09:00 CET - 16:00 ET"\npost_trading = "21:30 - 23:00"', "fgbl", "overlaps"),
        ('[[hours.FGBL]]\ncontinuous = "09:00 - 17:00 ET"', "hours.fgbl", "09:00 CET or 09:00 ET"),
        ('[[hours.FGBL]]\ncontinuous = "09:00 - 25:00"', "hours.fgbl", "not a valid time of day"),
        ('[[hours.FGBL]]\npre_trading = "07:00 - 08:00"', "hours.fgbl", "continuous is missing"),
        (f"[[hours.FGLB]]\n{NINE_TO_FIVE}", "hours.fglb", "no product uses this rule"),
        ('[[hours.a]]\nlike = "b"\n[[hours.b]]\nlike = "a"', "hours.b", "refers to itself"),
        ('[products]\nAAA = { like = "AAA" }', "products.AAA", "refers to itself"),
        ('[products]\nAAA = { like = "BBB" }\nBBB = { like = "AAA" }', "products.", "refers to itself"),
        ('[products]\nAAA = { group = "DE99" }', "products.AAA", "no family, group or product"),
        ('[products]\nAAA = { name = "Alone" }', "products.AAA", "say what it is like"),
        ('[products]\nAAA = { like = "FESX", terms = { tick = -1 } }', "products.AAA", "above zero"),
        ('[products]\n"A/B" = { like = "FESX" }', "products.A/B", "an ID has"),
        ('[products]\nAAA = { like = "FESX" }\naaa = { like = "FDAX" }', "aaa", "given twice"),
        ('[[expiry.FESX]]\nlast_trading_day = "last_trading_day"', "expiry.fesx", "refers to itself"),
        ('[[expiry.FESX]]\nlast_trading_day = "third Fryday"', "expiry.fesx", "is not a date such as"),
        ('[[listing.FESX]]\ncontracts = "lots"', "listing.fesx", "cannot read"),
        ('[holidays.mars]\ntitle = "Mars"\nmarket = "XMARS"', "holidays.mars", "no market"),
        ("[[closures]\n", "line 2", "not valid TOML"),
    ],
)
def test_a_mistake_is_placed(load, text, entry, cause):
    with pytest.raises(es.RulesError) as caught:
        load(text)
    assert str(caught.value).startswith("desk.toml: ")
    assert entry in str(caught.value)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "format = 1"), (b"format = 2", "upgrade"), (b"PK\x03\x04\x14\x00\x06\x00" + b"x" * 99, "not text")],
)
def test_a_file_of_another_kind(tmp_path, content, cause):
    (tmp_path / "desk.toml").write_bytes(content)
    with pytest.raises(es.RulesError, match=cause):
        es.load("desk.toml")


def test_a_missing_file_and_a_huge_one(tmp_path):
    with pytest.raises(es.RulesError, match="No such file"):
        es.load("desk.toml")
    with (tmp_path / "desk.toml").open("wb") as file:
        file.truncate(20_000_001)
    with pytest.raises(es.RulesError, match="20 MB"):
        es.load("desk.toml")
