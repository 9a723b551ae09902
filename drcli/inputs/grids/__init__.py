"""A stored table as a grid: its header is found, and its numbers are read."""
