"""Cuts the sources down to the study's region, names and formats."""
