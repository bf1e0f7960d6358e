"""Telling which allele a piece of a read carries, and how surely."""
