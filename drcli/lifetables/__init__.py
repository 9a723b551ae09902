"""Life table arithmetic, and model life tables with their coefficients."""
