"""Guesses about a grid: where its table is, and what its rows and columns say. Nothing here makes rows of counts."""
