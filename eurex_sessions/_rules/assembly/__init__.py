"""Assembling one product's rules from the entries that apply to it, and validating them."""
