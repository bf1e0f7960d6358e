"""Limits that the command line knows too, and so must get without numpy."""

HIGHEST_PQ = 60  # float32 sums resolve no more
