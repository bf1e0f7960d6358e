site_name: pedmec-phaser
theme: readthedocs
hooks: [docs/hooks.py] # It makes every path below start at the repository's top.
use_directory_urls: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: resources/
nav:
  - Start:
      - README.md
      - docs/tutorial.md
      - docs/faq.md
  - Guides:
      - docs/preparing.md
      - docs/families.md
      - docs/panel.md
      - docs/large-variants.md
      - docs/findings.md
      - docs/pairs.md
      - docs/clusters.md
      - docs/many-families.md
      - docs/pipelines.md
  - Reference:
      - docs/commands.md
      - docs/phasing.md
      - docs/tools.md
      - docs/inputs.md
      - docs/method.md
  - Evidence:
      - docs/validation.md
      - docs/benchmarks.md
      - docs/speed.md
  - The study:
      - docs/study.md
      - docs/running.md
      - config/README.md
      - results/README.md
      - docs/paper.md
      - docs/technologies.md
      - docs/read-lengths.md
      - docs/cohort.md
  - Contributors:
      - CONTRIBUTING.md
      - ARCHITECTURE.md
