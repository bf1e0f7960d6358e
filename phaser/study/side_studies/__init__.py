"""Studies beside the paper's, each run as a target of its own.

A study is a folder here, with its steps in jobs.py and its figure in figure.py, and a file of rules
of the same name in workflow/rules.
"""
