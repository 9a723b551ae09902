"""The probabilistic evaluation of Li, Mi and Tang."""
