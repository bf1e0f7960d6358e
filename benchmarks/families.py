"""Simulated families with known haplotypes, made once in a folder and then reused.

Children, genomes and reads are the study's. Added here are length, indels, de novo variants and
wrong calls. For length, the bundled 3 Mb are laid end to end, with other founders each time.
"""

import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pysam

from phaser.family.genetic_map import GeneticMap
from phaser.study.files import sequence
from phaser.study.files.genetic_maps import read_map
from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, write_vcf
from phaser.study.files.tsv import write_tsv
from phaser.study.phasing.coverage import thin
from phaser.study.planning.config import child_names
from phaser.study.planning.locations import ROOT
from phaser.study.simulating.genomes import copies_of
from phaser.study.simulating.pbsim import simulate_reads
from phaser.study.simulating.virtual_trio import CROSSOVER_COLUMNS, conceive

DEMO = ROOT / "resources" / "demo"
CONTIG, ORIGIN, STRETCH = "chr20", 1_000_000, 3_000_000
PARENTS = ("father", "mother")
WRONG_CALLS, MISSING_IN_PARENTS = 0.005, 0.2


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
    "trio": Recipe(1, coverages=(2, 5)),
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


def founders(recipe: Recipe, rng: np.random.Generator) -> Haplotypes:
    """The parents. At the sites that are to be de novo, neither has the variant."""
    pysam.set_verbosity(0)  # it would report the index that is not needed
    panel = read_haplotypes(DEMO / "panel.vcf.gz")
    people, rows = np.stack(list(panel.alleles.values())).transpose(2, 0, 1), []
    for stretch, pair in enumerate(rng.choice(len(panel.alleles), (recipe.stretches, 2), False)):
        kept = people[:, pair].any(axis=(1, 2))
        kept[rng.choice(np.flatnonzero(~kept), recipe.de_novo // recipe.stretches, False)] = True
        positions = panel.positions[kept] - ORIGIN + stretch * STRETCH
        rows += zip(positions, panel.bases.T[kept].tolist(), people[kept][:, pair], strict=True)
    for index in np.flatnonzero(rng.random(len(rows) - 1) < recipe.indel_share):
        position, (ref, _), calls = rows[index]
        longer = ref + "".join(rng.choice(list("ACGT"), rng.geometric(0.4)))
        if position + len(longer) < rows[index + 1][0]:
            rows[index] = position, (ref, longer) if rng.random() < 0.5 else (longer, ref), calls
    return Haplotypes.from_rows(CONTIG, PARENTS, rows)


def write_map(stretches: int, path: Path) -> GeneticMap:
    real = read_map(DEMO / "genetic_map.txt.gz", CONTIG)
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


def write_calls(folder: Path, length: int, family: Haplotypes, rng: np.random.Generator) -> None:
    count, spoilt, missing = len(family.positions), {}, {}
    for name, pair in family.alleles.items():
        wrong = (rng.random(count) < WRONG_CALLS) * rng.integers(1, 3, count)
        missing[name] = rng.random(count) < MISSING_IN_PARENTS * (name in PARENTS)
        copies = (pair.sum(axis=0, dtype=int) + wrong) % 3
        spoilt[name] = np.stack([copies // 2, copies - copies // 2])
    write_vcf(folder / "truth.vcf", family, True, length)
    write_vcf(folder / "unphased.vcf", family, False, length)
    write_vcf(folder / "messy.vcf", family.with_alleles(spoilt), False, length, missing)


def write_fasta(path: Path, bases: bytes) -> None:
    sequence.write_fasta(path, {CONTIG: bases})
    pysam.faidx(str(path))


def reference_of(recipe: Recipe, sites: Haplotypes, rng: np.random.Generator) -> np.ndarray:
    """Real for one stretch. Longer ones are random, for no read could be placed among copies."""
    if recipe.stretches == 1:
        real = sequence.read_chromosome(DEMO / "reference.fa.gz", CONTIG)
        bases = np.frombuffer(bytearray(real[ORIGIN:]), np.uint8)
    else:
        bases = rng.choice(np.frombuffer(b"AAACCGGTTT", np.uint8), recipe.stretches * STRETCH)
    for position, ref in zip(sites.positions, sites.bases[0], strict=True):
        bases[position - 1 : position - 1 + len(ref)] = list(ref.encode())
    return bases


def write_reads(recipe: Recipe, folder: Path, name: str, copies: list[bytes], seed: int) -> None:
    depth = max(recipe.coverages)
    fasta, fastq, sam = (folder / f"person.{kind}" for kind in ("fa", "fq", "sam"))
    sequence.write_fasta(fasta, {str(side): bases for side, bases in enumerate(copies)})
    profile = {
        "read_length": recipe.read_length,
        "read_length_sd": round(0.65 * recipe.read_length),
        "accuracy": recipe.accuracy,
    }
    simulate_reads(fasta, fastq, depth / 2, profile, seed, name)
    aligner = ["minimap2", "-v1", "-ax", "map-pb", "-R", f"@RG\\tID:{name}\\tSM:{name}", "-o"]
    subprocess.run([*aligner, str(sam), str(folder / "reference.fa"), str(fastq)], check=True)
    deepest = folder / f"{name}.{depth}x.bam"
    pysam.sort("-@2", "-o", str(deepest), str(sam))
    pysam.index(str(deepest))
    for coverage in set(recipe.coverages) - {depth}:
        thin(deepest, folder / f"{name}.{coverage}x.bam", coverage / depth, seed)
    for path in (fasta, fastq, sam):
        path.unlink()


def simulate(recipe: Recipe, folder: Path) -> None:
    rng = np.random.default_rng(recipe.seed)
    couple = founders(recipe, rng)
    children = child_names(recipe.children) if recipe.children > 1 else ["child"]
    genetic_map = write_map(recipe.stretches, folder / "genetic.map")
    family, crossovers = conceive(couple, children, genetic_map, rng)
    new = np.flatnonzero(~np.any(list(couple.alleles.values()), axis=(0, 1)))
    family.alleles[children[-1]][rng.integers(2, size=len(new)), new] = 1
    write_tsv(folder / "crossovers.tsv", crossovers, CROSSOVER_COLUMNS)
    rows = (
        ("family", name, *(("0", "0") if name in PARENTS else PARENTS), "0", "0")
        for name in family.alleles
    )
    (folder / "family.ped").write_text("".join("\t".join(row) + "\n" for row in rows))
    write_calls(folder, recipe.stretches * STRETCH, family, rng)

    bases = reference_of(recipe, family, rng)
    write_fasta(folder / "reference.fa", bases.tobytes())
    for number, name in enumerate(family.alleles if recipe.coverages else ()):
        seed = 100 * recipe.seed + number
        write_reads(recipe, folder, name, copies_of(name, family, bases), seed)
