"""What does not fit ordinary inheritance: found on each contig, and judged over the whole run."""
