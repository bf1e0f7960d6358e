"""Read-based phasing of families."""

__version__ = "0.1.0"
