"""What a config asks for. The Snakefile imports this, so it needs only Snakemake's libraries."""
