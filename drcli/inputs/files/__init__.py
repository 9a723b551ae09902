"""Bytes to grids of cells: lists, archives, text and workbooks."""
