"""Parsing text and single values into the engine's numbers."""
