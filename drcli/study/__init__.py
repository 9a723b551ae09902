"""Each analysis by name, and all of them together."""
