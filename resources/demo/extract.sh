#!/usr/bin/env bash
# Makes the files of this folder from Debian's shapeit4-example and vt-examples. Needs bcftools.
set -euo pipefail
examples=${1:-/usr/share/doc/shapeit4/examples/test}
chromosome=${2:-/usr/share/doc/vt/examples/ref/20.fa.gz}
cd "$(dirname "$0")"

bcftools view --no-version --types snps -m2 -M2 --min-ac 1 -Ou "$examples/reference.vcf.gz" |
    bcftools norm --no-version --rm-dup all -Ou |
    bcftools annotate --no-version --remove ID,INFO |
    awk '!/^##(bcftools|contig)/ || /^##contig=<ID=20[,>]/' |
    bcftools view --no-version -Oz9 -o panel.vcf.gz

gzip -dc "$examples/chr20.b37.gmap.gz" |
    awk 'NR == 1 || ($1 > 900000 && $1 < 4100000)' |
    gzip -9n >genetic_map.txt.gz

# N before the region keeps the positions those of GRCh37.
gzip -dc "$chromosome" | awk -v first=1000001 -v last=4000000 '
    NR == 1 { print ">20"; next }
    done < last {
        line = toupper(substr($0, 1, last - done))
        masked = substr(line, 1, first - 1 - done)
        gsub(/./, "N", masked)
        print masked substr(line, length(masked) + 1)
        done += length(line)
    }' | gzip -9n >reference.fa.gz
