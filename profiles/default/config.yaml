# Snakemake reads this profile by itself. The command line overrides it.
cores: all
resources:
  downloads: 3 # NCBI answers 503 to clients that ask for much more at once.
keep-going: true # One bad family must not stop the others.
rerun-incomplete: true
