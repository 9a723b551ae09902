"""Small helpers for arrays, text, dates and threads. They know nothing of demography."""
