"""Readers and writers. No other part of the package knows a file format."""
