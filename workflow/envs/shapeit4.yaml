# On its own, for it needs an old htslib.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - shapeit4=4.2.2
