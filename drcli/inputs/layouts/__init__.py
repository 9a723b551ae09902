"""A grid to long rows, each with its file and line. Nothing here decides anything across files."""
