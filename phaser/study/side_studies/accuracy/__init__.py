"""The docs' tables on simulated families."""
