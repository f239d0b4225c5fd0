"""Calculations from the rule texts beyond hours and expiries. They use the engine; it never uses them."""

from eurex_sessions._clearing.attribution import Attribution, Termination, Tier, mip_attribution
from eurex_sessions._clearing.delisting import DelistingReference, delisting_reference
from eurex_sessions._clearing.mip import MipTimeline, mip_timeline
from eurex_sessions._clearing.settlement import SettlementPrice, SettlementWindow, daily_settlement, final_settlement

__all__ = [
    "Attribution",
    "DelistingReference",
    "MipTimeline",
    "SettlementPrice",
    "SettlementWindow",
    "Termination",
    "Tier",
    "daily_settlement",
    "delisting_reference",
    "final_settlement",
    "mip_attribution",
    "mip_timeline",
]
