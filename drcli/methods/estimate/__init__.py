"""One recommended completeness, with an interval. This estimator is the project's own: see docs/estimator.md."""
