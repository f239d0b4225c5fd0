"""Eurex's reference data: fetching it, reading it, comparing the rules with it, and mending them."""
