"""Generators of the files that are made from the code: the samples, the example config and the reference pages."""
