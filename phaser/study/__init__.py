"""The library behind the Snakemake study. No part of the public API.

A function that a rule names takes the rule's named inputs, outputs and params as keywords.
"""
