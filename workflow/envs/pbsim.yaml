channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - gzip=1.14
  - pbsim3=3.0.5
  - python=3.11
