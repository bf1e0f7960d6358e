"""BAM and CRAM."""
