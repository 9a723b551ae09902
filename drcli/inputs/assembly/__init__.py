"""All rows at once: join pieces, choose records, spread unknowns, pair censuses, validate."""
