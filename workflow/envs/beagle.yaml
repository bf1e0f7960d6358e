channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - beagle=5.4_22Jul22.46e
