"""The death distribution methods."""
