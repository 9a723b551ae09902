"""Late registration."""
