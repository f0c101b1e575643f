"""Summaries, ranks, tests and scores."""
