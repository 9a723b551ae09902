"""Every note and problem once, and the translations."""
