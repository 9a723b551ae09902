"""Whether a place meets the target: the one rule, and the figure that it is applied to."""
