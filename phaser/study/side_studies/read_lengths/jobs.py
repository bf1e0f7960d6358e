"""The steps of the workflow's target `read_lengths`."""

import itertools
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN
from phaser.errors import InputError
from phaser.solver.pedmec import solve
from phaser.solver.problem import Solution
from phaser.solver.selection import select_reads
from phaser.study.files.haplotypes import read_haplotypes, sample_names
from phaser.study.files.tsv import read_tsv, write_tsv
from phaser.study.planning.seeds import derive_seed
from phaser.study.side_studies.read_lengths.pruning import prune_randomly
from phaser.study.side_studies.read_lengths.scoring import score
from phaser.study.side_studies.read_lengths.simulation import Library, simulate_reads

GENOTYPES = {"all-het": HET, "free": UNKNOWN}
TIMED_CAPS = range(5, 21)
TIMED_SNPS = 3000
TIMED_LIBRARY, TIMED_ERROR_RATE, TIMED_DEPTH = Library(10_000, paired=False), 0.01, 30


def choose_snps(panel: Path, snps: Path, replicates: int, seed: int) -> None:
    """The heterozygous SNPs of some of the panel's people, one person after the other."""
    names = sample_names(panel)
    if replicates > len(names):
        raise InputError(
            f"config key read_lengths.replicates: the panel has only {len(names)} people; lower it"
        )
    chosen = np.random.default_rng(seed).permutation(names)[:replicates].tolist()
    people = read_haplotypes(panel, chosen)
    rows = []
    for name in chosen:
        own = people.take(people.is_het(name))
        pairs = zip(own.positions, own.alleles[name][0], strict=True)
        rows += [{"sample": name, "position": place, "allele": allele} for place, allele in pairs]
    if not rows:
        raise InputError("config key region: nobody is heterozygous there; widen it")
    write_tsv(snps, rows)


def sequence(
    snps: Path, library: Library, error_rate: float, depth: float, rng: np.random.Generator
) -> tuple[np.ndarray, ReadMatrix]:
    """The true alleles and the reads of everyone, end to end, so that counts are pooled."""
    rows, parts, offset = read_tsv(snps), [], 0
    for _, group in itertools.groupby(rows, key=lambda row: row["sample"]):
        positions, alleles = np.array([(row["position"], row["allele"]) for row in group]).T
        reads = simulate_reads(positions, alleles, library, error_rate, depth, rng)
        parts.append(replace(reads, sites=reads.sites + offset))
        offset += len(positions)
    return np.array([row["allele"] for row in rows]), ReadMatrix.stack(parts)


def timed_solve(reads: ReadMatrix, sites: int, genotype: int) -> tuple[Solution, float]:
    started = time.process_time()
    solution = solve(reads, np.full(sites, genotype))
    return solution, time.process_time() - started


def warm_up() -> None:
    """Kernels are compiled or loaded at their first use, which is not to be timed."""
    solve(ReadMatrix.from_dense(np.ones((15, 3))), [HET] * 3)


def phase_library(
    snps: Path,
    table: Path,
    library: str,
    error_rate: float,
    depth: float,
    caps: Sequence[int],
    seed: int,
) -> None:
    """Both weightings and both kinds of genotype are given the very same reads."""
    warm_up()
    rng = np.random.default_rng(seed)
    haplotype, reads = sequence(snps, Library.named(library), error_rate, depth, rng)
    rows = []
    for cap in caps:
        at_random = prune_randomly(reads, cap, np.random.default_rng(derive_seed(seed, cap)))
        for pruning, mask in (("random", at_random), ("selection", select_reads(reads, cap))):
            kept = reads.take(mask)
            weightings = {"phred": kept, "unit": replace(kept, weights=np.sign(kept.weights))}
            for weights, genotypes in itertools.product(weightings, GENOTYPES):
                problem = weightings[weights], len(haplotype), GENOTYPES[genotypes]
                solution, seconds = timed_solve(*problem)
                counts = score(haplotype, kept, solution)
                rows.append(
                    {"library": library, "read_error": error_rate, "cap": cap}
                    | {"pruning": pruning, "weights": weights, "genotypes": genotypes}
                    | vars(counts)
                    | {"error_rate": counts.error_rate, "solver_seconds": seconds}
                )
    write_tsv(table, rows)


def time_solver(snps: Path, table: Path, seed: int) -> None:
    warm_up()
    rng = np.random.default_rng(seed)
    haplotype, reads = sequence(snps, TIMED_LIBRARY, TIMED_ERROR_RATE, TIMED_DEPTH, rng)
    sites = min(len(haplotype), TIMED_SNPS)
    reads = reads.with_entries(reads.sites < sites).linking()
    rows = []
    for cap in TIMED_CAPS:
        kept = reads.take(select_reads(reads, cap))
        seconds = min(timed_solve(kept, sites, HET)[1] for _ in range(2))
        rows.append({"cap": cap, "snps": sites, "solver_seconds": seconds})
    write_tsv(table, rows)


def gather(parts: Sequence[Path], table: Path) -> None:
    write_tsv(table, [row for part in parts for row in read_tsv(part)])
