"""The files that the stages hand to one another."""
