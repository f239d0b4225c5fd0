"""The tables of Eurex's reference data API that are saved, each as NAME.csv with these columns."""

ADDRESS = "https://api.developer.deutsche-boerse.com/eurex-prod-graphql/"
KEY_VARIABLE = "EUREX_API_KEY"
DAY_TABLE, TABLE_COLUMN = "Date", "Table"
HOURS = {
    "open": "StartContinuousTrading",  # Despite its name, the start of the opening auction.
    "auction end": "EndOpeningAuction",
    "close": "EndContinuousTrading",
    "closing auction end": "EndClosingAuction",
    "off-book start": "StartTES",
    "off-book end": "EndTES",
}
FIELDS = {
    "ProductInfos": ("Product", "Name", "ProductISIN", "ProductLine", "ProductType"),
    "TradingHours": ("Product", *HOURS.values(), "LTDBook", "LTDTES"),
    "Holidays": ("Product", "Holiday", "ExchangeHoliday"),
    "Expirations": ("Product", "LastTradingDate", "ExpirationDate", "ContractDate"),
    "VendorCodes": ("Product", "Vendor", "Code"),
}
