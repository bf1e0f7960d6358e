"""Going through alignment files for the alleles that their reads show."""
