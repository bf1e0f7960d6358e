"""How completeness and error rate depend on the number of children."""
