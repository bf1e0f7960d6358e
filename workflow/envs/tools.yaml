channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - bcftools=1.24
  - bwa=0.7.19
  - minimap2=2.31
  - samtools=1.24
