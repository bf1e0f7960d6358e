"""A setting's replicates as one VCF, with a contig for each: 1, 2, and so on."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.formats.vcf.stream import VcfSource, vcf_output

# About that of SNPs among 50 human haplotypes. The two-stage programs assume 1 cM/Mb.
SPACING = 250
_DEFINITIONS = {"GT": "Number=1,Type=String", "AD": "Number=R,Type=Integer"}


def write_pairs(path: Path, replicates: Sequence[np.ndarray], key: str, separator: str) -> None:
    """Each replicate is [site, person, 2]: the two numbers of each call's field `key`."""
    samples = [f"person{number + 1}" for number in range(replicates[0].shape[1])]
    lines = [
        "##fileformat=VCFv4.2",
        *(f"##contig=<ID={number + 1}>" for number in range(len(replicates))),
        f'##FORMAT=<ID={key},{_DEFINITIONS[key]},Description="Simulated">',
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *samples]),
    ]
    for contig, replicate in enumerate(replicates, start=1):
        for site, pairs in enumerate(replicate.tolist(), start=1):
            calls = "\t".join(f"{first}{separator}{second}" for first, second in pairs)
            lines.append(f"{contig}\t{site * SPACING}\t.\tA\tC\t.\tPASS\t.\t{key}\t{calls}")
    with vcf_output(path) as output:
        output.write("\n".join([*lines, ""]).encode())


def read_replicates(path: Path) -> dict[int, np.ndarray]:
    """Haplotypes [site, person, side]. A call that is not phased is refused."""
    replicates: dict[int, list[list[tuple[int, int]]]] = {}
    with VcfSource(path) as vcf:
        for line, fields in vcf.records():
            calls = [call.partition(b":")[0].partition(b"|") for call in fields[9:]]
            if not all(bar for _, bar, _ in calls):
                raise InputError(f"{path}, line {line}: a call is not phased; raise the coverage")
            alleles = [(int(first), int(second)) for first, _, second in calls]
            replicates.setdefault(int(fields[0]), []).append(alleles)
    return {number: np.array(sites, np.int8) for number, sites in replicates.items()}
