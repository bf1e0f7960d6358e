"""Bytes in and out: compression, and outputs that appear whole or not at all."""
