"""What one cell means: a number, an age, a sex, a column's name."""
