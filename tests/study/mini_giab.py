"""The files that paper.yaml and giab.yaml name, in miniature, with the quirks of the real ones."""

import gzip
import hashlib
import io
import re
import tarfile
from itertools import groupby

import numpy as np
import pysam
import yaml
from snakemake.utils import update_config

from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, sample_names, write_vcf
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.locations import ROOT
from tests.study.running import workflow

LENGTH = 60_000
WINDOW_START = 1_880_000
VCF_COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"


class Miniature:
    """A trio on a short chromosome, and the named configs with their URLs turned to the server."""

    def __init__(self, server, folder, *configs):
        self.server, self.folder, self.config = server, folder, {}
        self.rng = np.random.default_rng(1)
        for name in configs:
            text = (ROOT / f"config/{name}.yaml").read_text()
            own = yaml.safe_load(re.sub(r"(https?|ftp)://", f"{server.url}/", text))
            update_config(self.config, own)
        self.config["downloads"] = {"wait": 0}
        self.chromosome = self.config["chromosome"]
        self.make_people()

    def run(self, *targets, **options):
        (self.folder / "mini.yaml").write_text(yaml.safe_dump(self.config))
        self.output = workflow(self.folder, *targets, "--configfile", "mini.yaml", **options)
        self.results = self.folder / "results" / self.config["name"]

    def path(self, source, choice=0):
        entry = self.config["sources"]
        for key in source.split("."):
            entry = entry[key]
        url = entry if isinstance(entry, str) else entry[choice]
        return url.format(chromosome=self.chromosome).removeprefix(self.server.url)

    def publish(self, source, data, choice=0, suffix=""):
        self.server.files[self.path(source, choice) + suffix] = data

    def make_people(self):
        bundled = ROOT / "resources/demo/panel.vcf.gz"
        window = self.folder / "window.vcf"
        with gzip.open(bundled, "rt") as lines:
            window.write_text("".join(filter(_is_in_window, lines)))
        sites = read_haplotypes(window, sample_names(window)[:62])
        *others, mother, father = sites.alleles
        sites = Haplotypes(
            self.chromosome, sites.positions - WINDOW_START, sites.bases, sites.alleles
        )
        self.sequence = self.rng.choice(np.frombuffer(b"ACGT", np.uint8), LENGTH)
        self.sequence[sites.positions - 1] = sites.first_bases
        mother, father = sites.alleles[mother], sites.alleles[father]
        self.trio = sites.with_alleles(
            {"mother": mother, "father": father, "child": np.stack([father[0], mother[1]])}
        ).variable()
        self.panel = sites.with_alleles({name: sites.alleles[name] for name in others})

    def publish_map(self, build, choice=0):
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz") as archive:
            for name, length in ((10, 9.0), (self.chromosome, 0.5)):
                points = f"pos\tchr\tcM\n1\t{name}\t0\n{LENGTH}\t{name}\t{length}\n"
                data = gzip.compress(points.encode())
                member = tarfile.TarInfo(f"chr{name}.{build}.gmap.gz")
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
        self.publish("genetic_map", packed.getvalue(), choice)

    def snps(self, member):
        trio = self.trio
        for position, bases, alleles in zip(
            trio.positions, trio.bases.T, trio.alleles[member].T, strict=True
        ):
            yield position, *bases, *alleles

    def publish_reads(self, member, kind, choice=0):
        """BLASR's files hold one chromosome, and the others the genome."""
        own = self.chromosome if kind == "blasr" else f"chr{self.chromosome}"
        counts = {own: 180, "2": 0} if kind == "blasr" else {"chrM": 300, own: 180, "chr2": 900}
        header = {
            "SQ": [{"SN": name, "LN": LENGTH} for name in counts],
            "RG": [{"ID": "movie", "SM": "c100"}],
        }
        path = self.folder / f"{member}.bam"
        with pysam.AlignmentFile(path, "wb", header=header) as bam:
            for contig, count in enumerate(counts.values()):
                starts = np.sort(self.rng.integers(-3000, LENGTH - 1000, count))
                for number, start in enumerate(starts):
                    read = self.read(member, max(start, 0), min(start + 6000, LENGTH), kind)
                    read.query_name, read.reference_id = f"movie/{number}", contig
                    bam.write(read)
        pysam.index(str(path))
        self.publish(f"{member}.reads", path.read_bytes(), choice)
        self.publish(f"{member}.reads", path.with_suffix(".bam.bai").read_bytes(), choice, ".bai")
        self.note_md5(f"{member}.reads", choice)

    def note_md5(self, source, choice=0):
        """Where the config has a checksum, it becomes the miniature's."""
        path = self.path(source, choice)
        if (name := path.rpartition("/")[2]) in self.config["md5"]:
            self.config["md5"][name] = hashlib.md5(self.server.files[path]).hexdigest()

    def read(self, member, start, end, kind):
        haplotype = self.sequence.copy()
        alleles = self.trio.alleles[member][self.rng.integers(2)]
        haplotype[self.trio.positions - 1] = (
            np.choose(alleles, self.trio.bases).astype("S1").view(np.uint8)
        )
        bases = haplotype[start:end]
        read = pysam.AlignedSegment()
        read.reference_start, read.query_sequence = start, bases.tobytes().decode()
        read.mapping_quality, read.cigarstring = 60, f"{len(bases)}M"
        if kind == "hifi":
            read.query_qualities = self.rng.choice(np.uint8([17, 27, 40]), len(bases)).tobytes()
            read.set_tags([("RG", "movie"), ("HP", 1), ("rq", 0.999)])
        if kind == "blasr":
            runs = groupby((bases == self.sequence[start:end]).tolist())
            cigar = "".join(f"{len(list(run))}{'=' if same else 'X'}" for same, run in runs)
            read.mapping_quality, read.cigarstring = 254, f"20H{cigar}"
            read.query_qualities = self.rng.integers(5, 16, len(bases), np.uint8).tobytes()
            read.set_tags([("RG", "movie"), ("NM", 0), ("dq", "+" * len(bases))])
        return read


class PapersData(Miniature):
    def __init__(self, server, folder, blasr):
        super().__init__(server, folder, "paper", *["paper-blasr"] * blasr)
        self.publish_panel()
        self.publish_reference()
        # The paper's map is gone, so the archive is all there is.
        self.publish_map("b37", choice=1)
        for member in MEMBERS:
            self.publish(f"{member}.calls", self.call_set(member))
            self.publish(f"{member}.phasing", self.linked_read_phasing(member))
            if blasr and member != "child":  # The son's BLASR files are withdrawn.
                self.publish_reads(member, "blasr")
            else:
                self.publish_reads(member, "minimap2", choice=int(blasr))

    def publish_panel(self):
        # One SNP each is missing from the panel, from the father's calls, and has a second ALT.
        self.not_in_panel, self.not_in_father, self.multi_allelic = self.trio.positions[[3, 5, 7]]
        path = self.folder / "panel.vcf.gz"
        write_vcf(path, self.panel.take(self.panel.positions != self.not_in_panel), phased=True)
        self.publish("panel", path.read_bytes())

    def publish_reference(self):
        fasta = b">1 dna:chromosome\n%b\n>2 dna:chromosome\nACGT\n" % self.sequence.tobytes()
        self.publish("reference", gzip.compress(fasta) + b"the index of a RAZF file")
        self.config["md5"]["human_g1k_v37.fasta"] = hashlib.md5(fasta).hexdigest()

    def call_set(self, member):
        """No contig lines, undeclared fields, a meaningless phase, and repeated records."""
        lines = ["##fileformat=VCFv4.1", f"{VCF_COLUMNS}\tcombined"]
        lines.append("1\t2\t.\tAT\tA\t50\tPASS\t.\tGT\t0/1")
        for position, ref, alt, *alleles in self.snps(member):
            if member == "mother" and position == self.multi_allelic:
                alt += ",TT"
            call = self.rng.choice(list("/|")).join(map(str, self.rng.permutation(alleles)))
            if (member, position) != ("father", self.not_in_father):
                record = f"1\t{position}\t.\t{ref}\t{alt}\t50\t.\tset=both\tGT:DP\t{call}:9"
                lines += [record] * self.rng.choice([1, 1, 1, 2])
        lines.append("2\t2\t.\tC\tA\t50\tPASS\t.\tGT\t0/1\n")
        return gzip.compress("\n".join(lines).encode())

    def linked_read_phasing(self, member):
        """True, but for the child's one flipped SNP, and for calls that fail the filters."""
        lines = ["##fileformat=VCFv4.1", f"{VCF_COLUMNS}\t20976"]
        hets = [snp for snp in self.snps(member) if snp[3] != snp[4]]
        for index, (position, ref, alt, first, second) in enumerate(hets):
            fails = index % 10 == 9
            if fails or (member, index) == ("child", 7):
                first, second = second, first
            verdict = "10X_QUAL_FILTER" if fails else "PASS"
            site = f"chr1\t{position}\t.\t{ref}\t{alt}\t50\t{verdict}\t."
            lines.append(f"{site}\tGT:PS\t{first}|{second}:1")
        return gzip.compress("\n".join([*lines, ""]).encode())


class TodaysData(Miniature):
    """Nobody's calls are complete from CALLED on, and the son's truth is wrong from TRUSTED on."""

    CALLED, TRUSTED = 55_000, 50_000

    def __init__(self, server, folder):
        super().__init__(server, folder, "giab")
        fasta = b">chr2  AC:CM000664.2\nACGT\n>chr20  AC:CM000682.2\n%b\n" % self.sequence.tobytes()
        self.publish("reference", gzip.compress(fasta))
        self.publish_map("b38")
        for member in MEMBERS:
            self.publish(f"{member}.calls", self.variants(member, "{0}/{1}", sorted))
            self.publish(f"{member}.regions", b"chr2\t0\t90000\nchr20\t0\t%d\n" % self.CALLED)
            self.publish_reads(member, "hifi")
        self.publish("child.truth", self.variants("child", "{0}|{1}", list))
        self.publish("child.truth_regions", b"chr20\t0\t%d\n" % self.TRUSTED)
        self.note_md5("child.truth")

    def variants(self, member, form, order):
        """No record where the person is homozygous for the reference."""
        lines = ["##fileformat=VCFv4.2", f"{VCF_COLUMNS}\tHG00X"]
        for position, ref, alt, *alleles in self.snps(member):
            call = form.format(*order(alleles if position <= self.TRUSTED else sorted(alleles)))
            if any(alleles):
                lines.append(f"chr20\t{position}\t.\t{ref}\t{alt}\t50\t.\t.\tGT:AD\t{call}:1,1")
        return gzip.compress("\n".join([*lines, ""]).encode())


def _is_in_window(line):
    return line[0] == "#" or WINDOW_START + 10 < int(line.split("\t", 2)[1]) < WINDOW_START + LENGTH
