"""What a run tells its user beside the VCF: lists, counts, findings and the report."""
