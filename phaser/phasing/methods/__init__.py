"""The ways to phase one family on one contig."""
