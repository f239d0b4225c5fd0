"""Labelling rows by their times, for files and data frames alike."""
