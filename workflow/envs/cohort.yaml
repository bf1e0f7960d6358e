# python.yaml, with the optional extra `cohort`.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - click==8.5.1
      - deflate==0.9.0
      - highspy==1.16.1
      - jsonschema==4.26.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - msprime==1.4.4
      - numba==0.68.1
      - numpy==2.4.6
      - Pygments==2.21.0
      - pysam==0.24.1
      - PyYAML==6.0.5
      - tqdm==4.70.2
