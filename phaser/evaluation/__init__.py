"""Measures phasings, alone and against each other."""
