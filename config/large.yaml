# The whole bundled region and several families, with today's phasers beside the paper's methods.
name: large
region: 1000001-4000000
replicates: 6
aligner: minimap2

simulation:
  chunks: 1

methods:
  phaser-trio:
    pedigree: true
    reference: true
    line: solid
    figure2: false
  phaser-single:
    reference: true
    line: dashed
    figure2: false
  # Left out, with a warning, where whatshap is not installed.
  WhatsHap-trio:
    program: whatshap
    pedigree: true
    reference: true
    line: solid
    figure2: false
  WhatsHap-single:
    program: whatshap
    reference: true
    line: dashed
    figure2: false
