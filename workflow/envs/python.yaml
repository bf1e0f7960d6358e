# The libraries of requirements.lock. The package itself comes from where the workflow is.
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
      - jsonschema==4.26.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - Pygments==2.21.0
      - pysam==0.24.1
      - PyYAML==6.0.5
      - tqdm==4.70.2
