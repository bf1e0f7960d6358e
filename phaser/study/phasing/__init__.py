"""Thins the reads, and runs each method on them."""
