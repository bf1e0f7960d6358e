"""From alignments to a read matrix, and choosing among its reads."""
