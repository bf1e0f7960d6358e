"""Whether the samples are what the pedigree and the files say, before they are phased."""
