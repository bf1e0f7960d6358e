# The offline demo, and the defaults under every other config. README.md explains each key.
name: demo
seed: 1
datasets: [simulated]
chromosome: "20"
region: 1750001-2550000
coverages: [2, 3, 4, 5, 10, 15]
depth: 15
replicates: 1
aligner: bwa

simulation:
  recombination_factor: 10
  min_crossovers: 1
  read_length: 8500
  read_length_sd: 5500
  accuracy: 0.85
  chunks: 2

methods:
  PedMEC-G-5:
    options: --preset paper --max-coverage 5
    pedigree: true
    label: 2016 method, as a trio
    line: solid
  wMEC-5:
    options: --preset paper --max-coverage 5
    label: 2016 method, each person alone, 5 reads a SNP
    line: dashed
  wMEC-15:
    options: --preset paper --max-coverage 15
    label: 2016 method, each person alone, 15 reads a SNP
    line: dotted
figure3_method: PedMEC-G-5

family_size:
  children: 4
  coverages: [0, 2, 5]
  replicates: 4

read_lengths:
  libraries: [2x100, 2x250, 1x1000, 1x5000, 1x10000, 1x50000]
  error_rates: [0.01, 0.05]
  depth: 30
  caps: [5, 10, 15]
  replicates: 100

cohort:
  people: [25, 50]
  rho: [0, 10]
  panel_people: []
  error_rates: [0.01, 0.02]
  coverage: 4
  sites: 50
  window: 10
  replicates: 3

technologies:
  region: 1500001-3500000
  coverages:
    illumina: [2, 5, 10]
    hifi: [1, 2, 5]
    nanopore: [1, 2, 5]
  replicates: 4

accuracy:
  coverage: 30
  replicates: 1
  megabases: 30
  rounds: 3

families:
  sheet: null
  reference: null
  tag: false

sources:
  # This panel brings its own sequence, resources/demo/reference.fa.gz, as the default reference.
  panel: resources/demo/panel.vcf.gz
  genetic_map: resources/demo/genetic_map.txt.gz

downloads:
  folder: resources/downloads
  attempts: 6
  wait: 10
