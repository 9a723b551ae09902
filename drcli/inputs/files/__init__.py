"""Bytes to cells: archives, workbooks and the other stored formats."""
