"""What a run tells its user beside the VCF: lists, counts and warnings."""
