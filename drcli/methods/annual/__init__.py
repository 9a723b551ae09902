"""Completeness for each calendar year, from each source of expected deaths."""
