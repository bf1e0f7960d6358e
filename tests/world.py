"""Small families with known haplotypes, as files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pysam

from phaser.cli.main import run

TRIO = {"child": ("father", "mother")}
FORMATS = [("GT", 1, "String"), ("GQ", 1, "Integer"), ("PL", "G", "Integer"), ("DP", 1, "Integer")]


def siblings(count):
    return {f"child{number}": ("father", "mother") for number in range(1, count + 1)}


def random_bases(rng, length):
    return "".join(rng.choice(list("ACGT"), length))


class Call(NamedTuple):
    position: int
    fields: dict

    @property
    def is_phased(self):
        return "|" in self.fields["GT"]

    @property
    def alleles(self):
        return self.fields["GT"].replace("|", "/").split("/")

    def get(self, tag):
        return None if self.fields.get(tag, ".") == "." else int(self.fields[tag])


def read_calls(path="out.vcf", contig=None):
    """Sample -> its calls, read without the phaser's own parser."""
    lines = [line.split("\t") for line in Path(path).read_text().splitlines() if line[:2] != "##"]
    return {
        name: [
            Call(int(row[1]), dict(zip(row[8].split(":"), row[column].split(":"), strict=False)))
            for row in lines[1:]
            if contig in (None, row[0])
        ]
        for column, name in enumerate(lines[0][9:], start=9)
    }


def rows_of(path):
    return [line.split() for line in Path(path).read_text().splitlines() if line[0] != "#"]


def all_het(world):
    return np.all([pair[0] != pair[1] for pair in world.people.values()], axis=0)


def phase(*arguments):
    """Run the command, and return its summary."""
    words = ["phase", "-o", "out.vcf", "--summary", "summary.json", *map(str, arguments)]
    assert run(words) == 0
    return json.loads(Path("summary.json").read_text())


@dataclass
class World:
    rng: np.random.Generator
    reference: str
    sites: list  # (position, [REF, ALT, ...])
    people: dict  # name -> alleles [side, site]
    parents: dict
    contig: str = "chr1"

    @classmethod
    def random(cls, parents=TRIO, sites=60, spacing=100, seed=0, crossovers=()):
        """`crossovers` are (child, side, the first site after it)."""
        rng = np.random.default_rng(seed)
        reference = random_bases(rng, (sites + 1) * spacing)
        records = []
        for position in range(spacing, len(reference), spacing):
            ref = reference[position - 1]
            records.append((position, [ref, *rng.permutation(sorted(set("ACGT") - {ref}))[:1]]))
        names = [name for pair in parents.values() for name in pair if name not in parents]
        people = {
            name: rng.integers(2, size=(2, sites)) for name in dict.fromkeys(names or ["one"])
        }
        for child, pair in parents.items():
            sources = np.repeat(rng.integers(2, size=(2, 1)), sites, axis=1)
            for _, side, site in (one for one in crossovers if one[0] == child):
                sources[side, site:] ^= 1
            people[child] = np.stack(
                [people[name][sources[side], np.arange(sites)] for side, name in enumerate(pair)]
            )
        return cls(rng, reference, records, people, parents)

    def set(self, site, **pairs):
        for name, pair in pairs.items():
            self.people[name][:, site] = pair

    def hets(self, name):
        return np.flatnonzero(self.people[name][0] != self.people[name][1])

    def write_vcf(self, samples=None, calls=None, path="in.vcf", keys="GT"):
        """`calls[sample, site]` replace the true genotypes."""
        samples, calls = samples or list(self.people), calls or {}
        lines = [
            "##fileformat=VCFv4.2",
            f"##contig=<ID={self.contig},length={len(self.reference)}>",
        ]
        lines += [f'##FORMAT=<ID={a},Number={b},Type={c},Description="">' for a, b, c in FORMATS]
        lines.append("\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *samples]))
        for site, (position, (ref, *alts)) in enumerate(self.sites):
            fixed = [self.contig, str(position), ".", ref, ",".join(alts), ".", "PASS", ".", keys]
            true = {name: "{}/{}".format(*sorted(self.people[name][:, site])) for name in samples}
            lines.append(
                "\t".join(fixed + [calls.get((name, site), true[name]) for name in samples])
            )
        Path(path).write_text("\n".join(lines) + "\n")
        return path

    def write_ped(self, sexes=None, path="in.ped"):
        rows = [
            ("f", name, *self.parents.get(name, "00"), str((sexes or {}).get(name, 0)), "0")
            for name in self.people
        ]
        Path(path).write_text("".join("\t".join(row) + "\n" for row in rows))
        return path

    def write_fasta(self, path="ref.fa"):
        Path(path).write_text(f">{self.contig}\n{self.reference}\n")
        pysam.faidx(path)
        return path

    def read(self, name, side, start, end, error_rate=0.0, **fields):
        """The SAM fields of a read of the reference's start..end."""
        pieces = list(self.reference[start:end])  # what the read has for each reference base
        for (position, alleles), allele in zip(self.sites, self.people[name][side], strict=True):
            ref, text, place = alleles[0], alleles[allele], position - 1 - start
            if allele and 0 <= place <= len(pieces) - len(ref):
                spelled = [*text[: len(ref) - 1], text[len(ref) - 1 :]] + [""] * len(ref)
                pieces[place : place + len(ref)] = spelled[: len(ref)]
        for place in np.flatnonzero(self.rng.random(len(pieces) - 2) < error_rate) + 1:
            other = random_bases(self.rng, 1)
            pieces[place] = ["", other, pieces[place] + other][self.rng.integers(3)]
        operations = "".join("M" + "I" * (len(piece) - 1) if piece else "D" for piece in pieces)
        edges = [0, *(i for i in range(1, len(operations)) if operations[i] != operations[i - 1])]
        sizes = np.diff([*edges, len(operations)])
        bases = "".join(pieces)
        quality = round(-10 * np.log10(max(error_rate, 1e-3)))
        return {
            "name": f"{side}.{start}.{self.rng.integers(1 << 30)}",
            "flag": 0,
            "contig": self.contig,
            "position": start + 1,
            "mapq": 60,
            "cigar": "".join(
                f"{size}{operations[i]}" for size, i in zip(sizes, edges, strict=True)
            ),
            "mate": "*\t0\t0",
            "bases": bases,
            "qualities": chr(33 + quality) * len(bases),
            "tags": f"RG:Z:{name}",
        } | fields

    def reads(self, name, depth=8, length=1200, error_rate=0.0):
        """Evenly spaced, from the two sides in turn."""
        starts = range(-length // 2, len(self.reference) - 50, length // depth)
        return [
            self.read(name, index % 2, max(start, 0), start + length, error_rate)
            for index, start in enumerate(starts)
        ]

    def write_bam(self, path, reads, groups, contigs=None):
        """`groups` maps read groups to samples."""
        contigs = contigs or {self.contig: len(self.reference)}
        text = "@HD\tVN:1.6\tSO:coordinate\n"
        text += "".join(f"@SQ\tSN:{name}\tLN:{length}\n" for name, length in contigs.items())
        text += "".join(f"@RG\tID:{group}\tSM:{name}\n" for group, name in groups.items())
        header, order = pysam.AlignmentHeader.from_text(text), [*contigs, "*"]
        with pysam.AlignmentFile(path, "wb", header=header) as bam:
            for read in sorted(
                reads, key=lambda one: (order.index(one["contig"]), one["position"])
            ):
                line = "\t".join(map(str, read.values())).rstrip("\t")
                bam.write(pysam.AlignedSegment.fromstring(line, header))
        pysam.index(path)
        return path

    def write_bams(self, names=None, **kind):
        return [
            self.write_bam(f"{name}.bam", self.reads(name, **kind), {name: name})
            for name in names or self.people
        ]

    def arguments(self, **kind):
        """Everything written, as the words of a command line."""
        pedigree = ["--ped", self.write_ped()] if self.parents else []
        return ["-r", self.write_fasta(), *pedigree, self.write_vcf(), *self.write_bams(**kind)]

    def verdict(self, name, calls=None):
        """How many true heterozygous calls are unphased, and how many switches there are."""
        calls, sets = calls or read_calls()[name], {}
        for site in self.hets(name):
            if calls[site].is_phased:
                wrong = int(calls[site].alleles[0]) != self.people[name][0, site]
                sets.setdefault(calls[site].get("PS"), []).append(wrong)
        unphased = len(self.hets(name)) - sum(map(len, sets.values()))
        return unphased, sum(int(np.count_nonzero(np.diff(wrong))) for wrong in sets.values())

    def origins_are_right(self, name):
        """Whether many heterozygous calls have PO, and all of those are paternal|maternal."""
        marked = [(site, call) for site, call in enumerate(read_calls()[name]) if call.get("PO")]
        right = [int(call.alleles[0]) == self.people[name][0, site] for site, call in marked]
        return len(marked) > len(self.hets(name)) / 3 and all(right)
