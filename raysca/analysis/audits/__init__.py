"""Checks of what results seem to say: published tables, centre bias, cautions, and a run seen from inside."""
