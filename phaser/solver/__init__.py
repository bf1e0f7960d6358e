"""The dynamic program over read bipartitions and transmissions."""
