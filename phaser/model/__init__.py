"""The probability model of the default method. `constants.py` has its numbers."""
