# Never built. docs/running.md lists what a submission to Bioconda still needs.
package:
  name: pedmec-phaser # Bioconda's `phaser` is another program.
  version: "0.3.0"

source:
  path: ..

build:
  number: 0
  noarch: python
  script: "{{ PYTHON }} -m pip install . --no-deps --no-build-isolation -vv"
  entry_points:
    - phaser = phaser.cli.main:main
  run_exports:
    - {{ pin_subpackage('pedmec-phaser', max_pin='x.x') }}

requirements:
  host:
    - python >=3.11
    - hatchling >=1.27
    - pip
  run:
    - python >=3.11
    - click >=8.1
    - deflate >=0.8
    - jsonschema >=4.18
    - llvmlite >=0.44,<0.51
    - matplotlib-base >=3.8
    - numba >=0.61,<0.69
    - numpy >=2.0,<2.5
    - pygments >=2.15
    - pysam >=0.24,<0.25
    - pyyaml >=6
    - snakemake-minimal >=9.27
    - tqdm >=4.66

test:
  imports:
    - phaser
  commands:
    - phaser --version
    - phaser compile

about:
  license: MIT
  license_file: LICENSE
  summary: Exact, fast read-based phasing of families (PedMEC-G)
