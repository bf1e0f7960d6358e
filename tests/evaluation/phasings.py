"""Small phased VCFs, written out or drawn at random."""

import random

from phaser.formats.vcf.read_phase import read_phased_vcf

HEADER = """\
##fileformat=VCFv4.2
##contig=<ID=1,length=1000>
##contig=<ID=2,length=1500>
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=PS,Number=1,Type=Integer,Description="Phase set">
"""
ORIGIN_HEADER = '##FORMAT=<ID=PO,Number=1,Type=Integer,Description="Parent of origin known">\n'


def write_vcf(path, records, samples=("kid",), header=HEADER):
    """A record is "CHROM POS REF ALT FORMAT CALL..."."""
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *samples]
    rows = [
        [contig, position, ".", ref, alt, ".", ".", ".", *rest]
        for contig, position, ref, alt, *rest in map(str.split, records)
    ]
    path.write_text(header + "".join("\t".join(row) + "\n" for row in [columns, *rows]))
    return path


def snvs(calls, contig="1", keys="GT:PS"):
    """Records 10 bases apart, from calls like "0|1:10 1|0:10 0/1"."""
    return [f"{contig} {10 * (i + 1)} A C {keys} {call}" for i, call in enumerate(calls.split())]


def phasing(path, records, **options):
    return read_phased_vcf(write_vcf(path, records, **options)).phasings["kid"]


def random_records(seed, count=60):
    """Two contigs of SNVs and indels, with interleaved sets and unphased and homozygous calls."""
    rng = random.Random(seed)
    records = []
    for contig in "12":
        sets = [10]
        for index in range(count):
            position = 10 * (index + 1)
            if rng.random() < 0.1:
                sets.append(position)
            phase_set = rng.choices([sets[-1], rng.choice(sets)], [9, 1])[0]
            call = rng.choices([f"0|1:{phase_set}", f"1|0:{phase_set}", "0/1", "1/1"], [9, 5, 1, 1])
            records.append(f"{contig} {position} A {'C' if index % 7 else 'AT'} GT:PS {call[0]}")
    return records
