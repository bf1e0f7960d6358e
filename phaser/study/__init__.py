"""The library behind the Snakemake study. No part of the public API.

Data flow through the folders in this order: downloading, preparing, simulating, phasing, scoring,
reporting. All of them build on planning and files, and side_studies builds on all of them.
The folder families is no part of the study: it phases users' own families.

A rule gives the full name of its function in `params.function`. The function takes the rule's
named inputs, outputs and params as keywords.
"""
