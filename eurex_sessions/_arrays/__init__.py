"""Containers in, and answers out in the same form: lists, numpy, pandas, polars and Arrow."""
