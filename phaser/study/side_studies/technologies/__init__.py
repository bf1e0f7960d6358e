"""Illumina, HiFi and nanopore reads, with a panel, a family, or both."""
