"""One person's two haplotypes around a variant, with reads whose CIGARs are written out."""

import re
from pathlib import Path

import numpy as np

from tests.world import World, phase, random_bases, read_calls

OTHER_BASE = str.maketrans("ACGT", "CGTA")


class Scene:
    """Side 1 has the ALT of every SNV."""

    def __init__(self, length=6000, snvs=(500, 700), seed=0, **patches):
        """`patches` are `at1000="ACGT"`: what the reference has from that offset."""
        self.rng = np.random.default_rng(seed)
        self.bases = random_bases(self.rng, length)
        for name, text in patches.items():
            start = int(name[2:])
            self.bases = self.bases[:start] + text + self.bases[start + len(text) :]
        self.fasta, self.snvs, self.reads = self.bases, snvs, []
        self.records = [self.snv(position) for position in snvs]

    def snv(self, position):
        ref = self.bases[position - 1]
        return position, ref, ref.translate(OTHER_BASE), ".", "0/1"

    def call(self, position, ref, alt, info=".", genotype="0/1"):
        """A number for `ref` is its length."""
        ref = self.bases[position - 1 : position - 1 + ref] if isinstance(ref, int) else ref
        self.records.append((position, ref, alt.format(ref[0]), info, genotype))

    def read(self, side, start, cigar, copies=3, inserted=None, changed=None, **fields):
        """`changed` maps offsets in the reference to the text that the read has from there."""
        own, pieces, position = list(self.bases), [], start
        for place in self.snvs if side else ():
            own[place - 1] = own[place - 1].translate(OTHER_BASE)
        for place, text in (changed or {}).items():
            own[place : place + len(text)] = text
        for size, kind in ((int(a), b) for a, b in re.findall(r"(\d+)(\D)", cigar)):
            if kind == "M":
                pieces += own[position : position + size]
            elif kind in "IS":
                pieces += (inserted or random_bases(self.rng, size))[:size]
            position += size * (kind in "MDN")
        for copy in range(copies):
            read = {
                "name": f"{side}.{len(self.reads)}",
                "flag": 0,
                "contig": "chr1",
                "position": start + 1,
                "mapq": 60,
                "cigar": cigar,
                "mate": "*\t0\t0",
                "bases": "".join(pieces),
                "qualities": "?" * len(pieces),
                "tags": "RG:Z:one",
            } | fields
            self.reads.append(read | {"name": f"{read['name']}.{copy}"})

    def phase(self, *options):
        lines = [
            "##fileformat=VCFv4.2",
            "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tone",
        ]
        for record in sorted(self.records, key=lambda one: one[0]):
            lines.append("chr1\t{}\t.\t{}\t{}\t.\t.\t{}\tGT\t{}".format(*record))
        Path("in.vcf").write_text("\n".join(lines) + "\n")
        files = World(self.rng, self.fasta, [], {}, {})
        reference = [] if "--no-reference" in options else ["-r", files.write_fasta()]
        bam = files.write_bam("a.bam", self.reads, {"one": "one"})
        summary = phase(*reference, *options, "in.vcf", bam)
        self.calls = {call.position: call for call in read_calls()["one"]}
        return summary

    def on_side_one(self, position):
        """The allele that is in a set with the ALT of the first SNV, or None."""
        first, call = self.calls[self.snvs[0]], self.calls[position]
        if not call.is_phased or call.get("PS") != first.get("PS"):
            return None
        return int(call.alleles[first.alleles.index("1")])
