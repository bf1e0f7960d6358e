"""Giving reads the haplotype that a phased VCF puts them on."""
