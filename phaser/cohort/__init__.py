"""Genotypes and haplotypes of unrelated people from few short reads (Zhang and Wu, HapReads)."""
