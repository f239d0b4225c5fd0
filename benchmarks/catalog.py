"""What the size of the catalog costs, in units of one `is-open FCEU` process."""

import tempfile
from pathlib import Path

import eurex_sessions as es
from benchmarks.harness import Result, agree, process, spelt
from benchmarks.startup import COMMAND

_CLOSURE = 'format = 1\n[[closures]]\nname = "Storm"\ndays = [2027-06-18]\napplies_to = ["eurex"]\n'
_HEADER = (
    "PRODUCT_ID;PRODUCT_TYPE;PRODUCT_NAME;GROUP_ID;PRODUCT_ISIN;BLOOMBERG_CODE;REUTERS_CODE;PRODUCT_GROUP;CURRENCY;"
    "CASH_MARKET_ID;CONTRACT_SIZE;MIN_PRICE_CHANGE;PRE_TRADING;START_TRADING;END_TRADING" + ";OTHER" * 30
)
_CELLS = "SINGLE STOCK OPTIONS;EUR;XETR;100;0.01;07:30:00;08:51:00;17:31:00" + ";100" * 30
_GROUPS = ("DE12", "FR12", "CH12", "IT12", "GB11", "NL12")


def _product_list(path, new, known=()):
    """As wide as Eurex's."""
    named = [(f"X{number}", _GROUPS[number % 6]) for number in range(new)] + [
        (one.id, one.group or "DE12") for one in known
    ]
    rows = [f"{id};OSTK;Share {id};{group};DE000{id};{id} GY Equity;0#{id}*.EX;{_CELLS}" for id, group in named]
    path.write_text("\n".join([_HEADER, *rows]), encoding="utf-8")
    return path


def _beside_unit(*arguments, repeat):
    """The two take turns."""
    runs = [
        [process(COMMAND, *words, codes=(0, 1)) for words in (arguments, ("is-open", "FCEU"))] for _ in range(repeat)
    ]
    return [min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True)]


def catalog():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "storm.toml").write_text(_CLOSURE)
        listed = _product_list(folder / "list.csv", 300, [one for one in es.products() if not one.gone_by][:2700])
        for work, arguments, most in (
            ("`is-open SAP`", ("is-open", "SAP"), 1.3),
            ("`products bank`", ("products", "bank"), 3),
            ("`is-open SAP` with a list of 3,000 products", ("is-open", "SAP", "--rules", listed), 2),
            ("`check`", ("check",), 25),
            ("`diff` of a closure of the exchange", ("diff", folder / "storm.toml"), 25),
        ):
            ours, unit = _beside_unit(*arguments, repeat=9 if most < 25 else 2)
            cost = ours.seconds / unit.seconds
            against = f"`is-open FCEU`: {spelt(unit.seconds)}"
            yield Result(work, spelt(ours.seconds), against, f"{cost:.2f}× the time", f"within {most}×", cost <= most)
            if most == 25:
                yield Result(
                    "the same, peak memory", f"{ours.megabytes:.0f} MB", "", "", "400 MB", ours.megabytes < 400
                )
        small, large = (process(COMMAND, "check", _product_list(folder / "new.csv", rows)) for rows in (3000, 30_000))
        agree("30,000 added" in large.output, "a list of 30,000")
        growth = large.seconds / small.seconds
        against = f"3,000: {spelt(small.seconds)}"
        yield Result(
            "`check`, a list of 30,000",
            spelt(large.seconds),
            against,
            f"{growth:.1f}× the time",
            "linear",
            growth <= 11,
        )
