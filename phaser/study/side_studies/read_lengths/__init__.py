"""What read length does for phasing one person (Patterson et al., 2015)."""
