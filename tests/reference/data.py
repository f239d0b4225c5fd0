"""A few products, typed from Eurex's reference data of 2026-07-03."""

import csv
from pathlib import Path

HOLIDAYS = ["2026-12-24", "2026-12-25", "2026-12-31", "2027-01-01", "2027-03-26", "2027-03-29"]
_OPTION = "08:51:00,09:00:15,17:31:00,,09:00:00,19:00:00,"
_PRODUCTS = {
    "FESX": ("INDEX FUTURES", "02:10:00,02:15:01,22:00:00,22:03:00,02:15:00,22:00:00,12:00:00"),
    "FGBL": ("FIXED INCOME FUTURES", "02:10:00,02:15:01,22:00:00,22:03:00,02:15:00,22:00:00,12:30:00"),
    "FCEU": ("CURRENCY FUTURES", "01:00:00,01:03:00,23:00:00,,01:00:00,23:00:00,15:00:00"),
    "TESX": ("TOTAL RETURN FUTURES", "08:15:00,08:20:00,17:25:00,17:30:00,08:15:00,22:00:00,"),
    **dict.fromkeys(("SAP", "ADS", "SIE"), ("SINGLE STOCK OPTIONS", _OPTION)),
}
_HOURS = "StartContinuousTrading EndOpeningAuction EndContinuousTrading EndClosingAuction StartTES EndTES LTDBook"


def tables():
    return {
        "ProductInfos": [
            {"Product": id, "Name": f"Näme of {id}", "ProductType": kind} for id, (kind, _) in _PRODUCTS.items()
        ],
        "TradingHours": [
            {"Product": id, **dict(zip(_HOURS.split(), (time or None for time in hours.split(",")), strict=True))}
            for id, (_, hours) in _PRODUCTS.items()
        ],
        "Holidays": [{"Product": id, "Holiday": day, "ExchangeHoliday": 0} for id in _PRODUCTS for day in HOLIDAYS],
        "Expirations": last_days("FGBL", "2026-09-08 2026-12-08 2027-03-08"),
        "VendorCodes": [{"Product": "FGBL", "Vendor": "Bloomberg", "Code": "RXA Comdty"}],
    }


def last_days(id, days):
    return [{"Product": id, "LastTradingDate": day} for day in days.split()]


def save(data, folder="data", delimiter=",", encoding="utf-8"):
    Path(folder).mkdir(exist_ok=True)
    for name, rows in {"Date": [{"Date": "2026-07-03"}], **data}.items():
        with Path(folder, f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
            writer.writeheader()
            writer.writerows(rows)
    return folder
