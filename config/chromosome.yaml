# 45 Mb of chromosome 20, simulated from two real parents. docs/study.md says how to get the inputs.
name: chromosome
region: 1-45000000
coverages: [2, 5, 15]
aligner: minimap2

simulation:
  chunks: 1

methods:
  phaser-trio:
    pedigree: true
    reference: true
    label: default mode, as a trio
    line: solid
    figure2: false
  phaser-single:
    reference: true
    label: default mode, each person alone
    line: dashed
    figure2: false
  # Left out, with a warning, where whatshap is not installed.
  WhatsHap-trio:
    program: whatshap
    pedigree: true
    reference: true
    label: WhatsHap's pedigree mode
    line: solid
    figure2: false

sources:
  reference: resources/ceph/20.fa.gz
  genetic_map: resources/ceph/chr20.b37.gmap.gz
  panel: null
  mother: { truth: resources/ceph/phased.vcf.gz, sample: NA12878 }
  father: { truth: resources/ceph/phased.vcf.gz, sample: NA12877 }
