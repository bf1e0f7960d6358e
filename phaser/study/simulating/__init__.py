"""Virtual children, and the reads of a family."""
