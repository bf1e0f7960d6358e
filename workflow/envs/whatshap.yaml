channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - whatshap=2.8
