"""Accuracy and speed measurements. Run them with `make accuracy` and `make bench`."""
