"""Numbers that the command line knows too, and so must get without numpy."""

HIGHEST_PQ = 60  # float32 sums resolve no more
USUAL_CM_PER_MB = 1.26  # in humans
