"""Simulated populations with known truth. Nothing here uses an estimator's formulas."""
