"""Which locations are sums and of what, the sums that the input lacks, and boundaries that changed."""
