# The phaser with its kernels compiled. The study's tools, such as minimap2, are not included.
FROM python:3.11-slim-bookworm

# Nextflow calls ps.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends procps \
    && rm -rf /var/lib/apt/lists/*

COPY . /usr/src/pedmec-phaser
RUN cd /usr/src/pedmec-phaser && pip install --no-cache-dir --constraint requirements.lock .

ENV PHASER_CACHE_DIR=/opt/pedmec-phaser
RUN phaser compile && chmod -R a=rX "$PHASER_CACHE_DIR"

CMD ["phaser", "--help"]
