"""Schedules: their text, their fires, and waiting for them."""
