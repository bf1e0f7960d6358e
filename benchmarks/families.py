"""Simulated families with known haplotypes, made once in a folder and then reused.

The bundled 3 Mb of real haplotypes are laid end to end, with other founders in each stretch, on a
random reference. Crossovers follow the real map times 10; reads come from pbsim and minimap2.
"""

import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pysam

from phaser.family.genetic_map import GeneticMap
from phaser.formats.text.genmap import read_genetic_maps
from phaser.study.simulating.meiosis import Meiosis
from phaser.study.simulating.pbsim import simulate_reads

DEMO = Path(__file__).parent.parent / "resources" / "demo"
CONTIG, ORIGIN, STRETCH = "chr20", 1_000_000, 3_000_000
PARENTS = ("father", "mother")
WRONG_CALLS, MISSING_IN_PARENTS = 0.005, 0.2
Site = tuple[int, str, str]


@dataclass(frozen=True)
class Recipe:
    seed: int
    children: int = 1
    stretches: int = 6
    coverages: tuple[int, ...] = ()
    indel_share: float = 0
    de_novo: int = 0
    accuracy: float = 0.85
    read_length: int = 8500


RECIPES = {
    "trio": Recipe(1, coverages=(2, 5, 15)),
    "trio2": Recipe(
        2, coverages=(2, 5), indel_share=0.1, de_novo=60, accuracy=0.9, read_length=7000
    ),
    "sextet": Recipe(3, children=4, stretches=10),
    "ten": Recipe(4, children=8, stretches=1, coverages=(5,)),
}


def built_once(folder: Path, build: Callable[[Path], None]) -> Path:
    if not folder.exists():
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            (unfinished := Path(scratch) / folder.name).mkdir()
            build(unfinished)
            unfinished.rename(folder)
    return folder


@dataclass(frozen=True)
class Family:
    """A folder. In truth.vcf children are paternal|maternal; messy.vcf has spoilt calls."""

    folder: Path

    @classmethod
    def named(cls, name: str, root: Path) -> "Family":
        return cls(built_once(root / name, lambda folder: simulate(RECIPES[name], folder)))

    def __truediv__(self, name: str) -> Path:
        return self.folder / name

    @property
    def samples(self) -> list[str]:
        return [line.split()[1] for line in (self / "family.ped").read_text().splitlines()]

    @property
    def pedigree_options(self) -> list[object]:
        return [
            "--ped",
            self / "family.ped",
            "--genmap",
            self / "genetic.map",
            "--chromosome",
            CONTIG,
        ]

    def bams(self, coverage: int, samples: list[str] | None = None) -> list[Path]:
        return [self / f"{name}.{coverage}x.bam" for name in samples or self.samples]

    def vcf_of(self, samples: list[str], target: Path) -> Path:
        command = ["bcftools", "view", "-I", "-s", ",".join(samples), "-o", target]
        subprocess.run([*command, self / "unphased.vcf"], check=True)
        return target


def founders(recipe: Recipe, rng: np.random.Generator) -> tuple[list[Site], np.ndarray]:
    """The sites, and the parents' alleles [parent, side, site]; de novo sites have none."""
    pysam.set_verbosity(0)  # it would report the index that is not needed
    with pysam.VariantFile(str(DEMO / "panel.vcf.gz")) as panel:
        records = [str(record).split() for record in panel]
    alleles = np.array([[call.split("|") for call in record[9:]] for record in records], np.int8)
    sites, parts = [], []
    for stretch, pair in enumerate(rng.choice(alleles.shape[1], (recipe.stretches, 2), False)):
        kept = alleles[:, pair].any(axis=(1, 2))
        kept[rng.choice(np.flatnonzero(~kept), recipe.de_novo // recipe.stretches, False)] = True
        for row in np.flatnonzero(kept):
            _, position, _, ref, alt, *_ = records[row]
            sites.append((int(position) - ORIGIN + stretch * STRETCH, ref, alt))
        parts.append(alleles[kept][:, pair])
    for index in np.flatnonzero(rng.random(len(sites) - 1) < recipe.indel_share):
        position, ref, _ = sites[index]
        longer = ref + "".join(rng.choice(list("ACGT"), rng.geometric(0.4)))
        if position + len(longer) < sites[index + 1][0]:
            sites[index] = (
                (position, ref, longer) if rng.random() < 0.5 else (position, longer, ref)
            )
    return sites, np.concatenate(parts).transpose(1, 2, 0)


def write_map(stretches: int, path: Path) -> GeneticMap:
    real = read_genetic_maps(DEMO / "genetic_map.txt.gz").for_contig(CONTIG)
    assert real is not None
    inside = real.positions[(real.positions > ORIGIN) & (real.positions < ORIGIN + STRETCH)]
    start, end = real.at(np.array([ORIGIN, ORIGIN + STRETCH]))
    shifts = np.arange(stretches)[:, None]
    positions = (inside - ORIGIN + shifts * STRETCH).ravel()
    centimorgans = 10 * (real.at(inside) - start + shifts * (end - start)).ravel()
    rows = (
        f"{position} 0 {place:.8f}\n"
        for position, place in zip(positions, centimorgans, strict=True)
    )
    path.write_text("position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n" + "".join(rows))
    return GeneticMap(positions, centimorgans)


def write_vcf(path: Path, length: int, sites: list[Site], calls: dict[str, list[str]]) -> None:
    with path.open("w") as out:
        out.write(f"##fileformat=VCFv4.2\n##contig=<ID={CONTIG},length={length}>\n")
        out.write('##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n')
        print("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *calls, sep="\t", file=out)
        for (position, ref, alt), *row in zip(sites, *calls.values(), strict=True):
            print(CONTIG, position, ".", ref, alt, ".", "PASS", ".", "GT", *row, sep="\t", file=out)


def write_calls(
    folder: Path,
    length: int,
    sites: list[Site],
    people: dict[str, np.ndarray],
    rng: np.random.Generator,
) -> None:
    texts = np.array(["0/0", "0/1", "1/1", "./."])
    truth, unphased, messy = {}, {}, {}
    for name, pair in people.items():
        wrong = (rng.random(len(sites)) < WRONG_CALLS) * rng.integers(1, 3, len(sites))
        missing = rng.random(len(sites)) < MISSING_IN_PARENTS * (name in PARENTS)
        truth[name] = [f"{one}|{other}" for one, other in pair.T]
        unphased[name] = texts[pair.sum(axis=0)].tolist()
        messy[name] = texts[np.where(missing, 3, (pair.sum(axis=0) + wrong) % 3)].tolist()
    for name, calls in (("truth", truth), ("unphased", unphased), ("messy", messy)):
        write_vcf(folder / f"{name}.vcf", length, sites, calls)


def write_fasta(path: Path, bases: bytes) -> None:
    lines = (bases[start : start + 80] for start in range(0, len(bases), 80))
    path.write_bytes(b"\n".join([f">{CONTIG}".encode(), *lines, b""]))
    pysam.faidx(str(path))


def with_alleles(reference: str, sites: list[Site], alleles: np.ndarray) -> str:
    parts, done = [], 0
    for index in np.flatnonzero(alleles):
        position, ref, alt = sites[index]
        parts += [reference[done : position - 1], alt]
        done = position - 1 + len(ref)
    return "".join([*parts, reference[done:]])


def sequence(recipe: Recipe, folder: Path, name: str, haplotypes: list[str], seed: int) -> None:
    depth, fasta, fastq = max(recipe.coverages), folder / "person.fa", folder / "person.fq"
    fasta.write_text("".join(f">{side}\n{text}\n" for side, text in enumerate(haplotypes)))
    profile = {
        "read_length": recipe.read_length,
        "read_length_sd": round(0.65 * recipe.read_length),
        "accuracy": recipe.accuracy,
    }
    simulate_reads(fasta, fastq, depth / 2, profile, seed, name)
    sam, deepest = folder / "person.sam", str(folder / f"{name}.{depth}x.bam")
    aligner = ["minimap2", "-v1", "-ax", "map-pb", "-R", f"@RG\\tID:{name}\\tSM:{name}", "-o"]
    subprocess.run([*aligner, str(sam), str(folder / "reference.fa"), str(fastq)], check=True)
    subprocess.run(["samtools", "sort", "-@2", "-o", deepest, str(sam)], check=True)
    for coverage in recipe.coverages:
        bam = str(folder / f"{name}.{coverage}x.bam")
        if coverage < depth:
            thinning = ["--subsample", str(coverage / depth), "--subsample-seed", str(seed)]
            subprocess.run(["samtools", "view", *thinning, "-o", bam, deepest], check=True)
        subprocess.run(["samtools", "index", bam], check=True)
    for path in (fasta, fastq, sam):
        path.unlink()


def simulate(recipe: Recipe, folder: Path) -> None:
    rng, length = np.random.default_rng(recipe.seed), recipe.stretches * STRETCH
    sites, parents = founders(recipe, rng)
    places = write_map(recipe.stretches, folder / "genetic.map").at(
        np.array([site[0] for site in sites])
    )
    people, crossovers = dict(zip(PARENTS, parents, strict=True)), ["child\tparent\tleft\tright"]
    for number in range(recipe.children):
        child = f"child{number + 1}" if recipe.children > 1 else "child"
        meioses = {parent: Meiosis.draw(places, rng) for parent in PARENTS}
        people[child] = np.stack([meioses[parent].gamete(people[parent]) for parent in PARENTS])
        for parent, meiosis in meioses.items():
            crossovers += [
                f"{child}\t{parent}\t{sites[i - 1][0]}\t{sites[i][0]}" for i in meiosis.crossovers
            ]
    new = np.flatnonzero(~parents.any(axis=(0, 1)))
    people[child][rng.integers(2, size=len(new)), new] = 1
    (folder / "crossovers.tsv").write_text("\n".join(crossovers) + "\n")
    rows = (
        ("family", name, *(("0", "0") if name in PARENTS else PARENTS), "0", "0") for name in people
    )
    (folder / "family.ped").write_text("".join("\t".join(row) + "\n" for row in rows))
    write_calls(folder, length, sites, people, rng)

    bases = bytearray(rng.choice(np.frombuffer(b"AAACCGGTTT", np.uint8), length))
    for position, ref, _ in sites:
        bases[position - 1 : position - 1 + len(ref)] = ref.encode()
    write_fasta(folder / "reference.fa", bytes(bases))
    for number, (name, pair) in enumerate(people.items() if recipe.coverages else ()):
        haplotypes = [with_alleles(bases.decode(), sites, alleles) for alleles in pair]
        sequence(recipe, folder, name, haplotypes, 100 * recipe.seed + number)
