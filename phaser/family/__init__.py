"""Pedigrees, genetic maps and the rules of inheritance."""
