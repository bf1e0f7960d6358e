"""Holds each phasing against the truth, and sums the scores up in tables."""
