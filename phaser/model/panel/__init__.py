"""Haplotype copying (Li and Stephens 2003): what a reference panel says of a person's phase."""
