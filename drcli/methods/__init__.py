"""The methods. Arrays in, result tables out: no files and no printing."""
