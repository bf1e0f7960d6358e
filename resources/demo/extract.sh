#!/usr/bin/env bash
# Makes the files of this folder from Debian's package shapeit4-example. Needs bcftools.
set -euo pipefail
examples=${1:-/usr/share/doc/shapeit4/examples/test}
cd "$(dirname "$0")"

bcftools view --no-version --types snps -m2 -M2 --min-ac 1 -Ou "$examples/reference.vcf.gz" |
    bcftools norm --no-version --rm-dup all -Ou |
    bcftools annotate --no-version --remove ID,INFO |
    awk '!/^##(bcftools|contig)/ || /^##contig=<ID=20[,>]/' |
    bcftools view --no-version -Oz9 -o panel.vcf.gz

gzip -dc "$examples/chr20.b37.gmap.gz" |
    awk 'NR == 1 || ($1 > 900000 && $1 < 4100000)' |
    gzip -9n >genetic_map.txt.gz
