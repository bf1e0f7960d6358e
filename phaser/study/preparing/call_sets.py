"""Other people's VCF files, cut down to what the study uses."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.vcf.stream import VcfSource, vcf_output
from phaser.study.files.haplotypes import Haplotypes, is_snp, read_haplotypes, write_vcf
from phaser.study.files.sequence import check_build, read_sequence
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.region import Region

logger = logging.getLogger(__name__)

_DIPLOID = re.compile(rb"([01])[/|]([01])")
Calls = dict[tuple[int, str], tuple[int, int]]  # By position and REF + ALT.


def merge_calls(
    sources: Sequence[Path],
    reference: Path,
    merged: Path,
    samples: Sequence[str | None],
    region: str,
) -> None:
    """Write the bi-allelic SNPs that are called in all three, without phase."""
    span = Region.parse(region)
    sets = [_read_calls(*source, span) for source in zip(sources, samples, strict=True)]
    shared = sorted(set(sets[0]).intersection(*sets[1:]))
    repeats = Counter(position for position, _ in shared)
    rows = [(*site, [calls[site] for calls in sets]) for site in shared if repeats[site[0]] == 1]
    if not rows:
        raise InputError(
            f"no bi-allelic SNP in {span} is called in all three of "
            f"{', '.join(str(source.resolve()) for source in sources)}; check chromosome and region"
        )
    logger.info("%d SNPs are called in all three, each at a position of its own", len(rows))
    trio = Haplotypes.from_rows(span.chromosome, MEMBERS, rows)
    check_build(trio, read_sequence(reference), reference)
    write_vcf(merged, trio, phased=False)


def adopt_truth(statistical: Path, truth: Path, genotypes: Path) -> None:
    """SHAPEIT's phasing is the truth, and its sites without phase are the methods' input."""
    trio = read_haplotypes(statistical, MEMBERS)
    write_vcf(truth, trio, phased=True)
    write_vcf(genotypes, trio, phased=False)


def extract_phasing(
    source: Path, phasing: Path, member: str, sample: str | None, region: str
) -> None:
    """One person's calls that pass the filters, under the study's names."""
    span, count = Region.parse(region), 0
    with vcf_output(phasing) as vcf:
        vcf.write(b"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t")
        vcf.write(f"{member}\n".encode())
        for fields, call in _records(source, sample, span):
            if fields[6] in (b"PASS", b"."):
                kept = [span.chromosome.encode(), *fields[1:7], b".", fields[8], call]
                vcf.write(b"\t".join(kept) + b"\n")
                count += 1
        if not count:
            raise InputError(f"{source.resolve()}: no call in {span} passes its filters")


def _read_calls(path: Path, sample: str | None, span: Region) -> Calls:
    calls: Calls = {}
    contradicted = set()
    skipped: Counter[str] = Counter()
    for fields, call in _records(path, sample, span):
        alleles = [allele.decode(errors="replace").upper() for allele in fields[3:5]]
        tags = dict(zip(fields[8].split(b":"), call.split(b":"), strict=False))
        genotype = _DIPLOID.fullmatch(tags.get(b"GT", b""))
        if not is_snp(alleles) or genotype is None:
            skipped["not called" if is_snp(alleles) else "not a bi-allelic SNP"] += 1
            continue
        site = int(fields[1]), "".join(alleles)
        low, high = sorted(map(int, genotype.groups()))
        if calls.setdefault(site, (low, high)) != (low, high):
            contradicted.add(site)
    skipped["called twice, differently"] = len(contradicted)
    logger.info("%s: %d SNPs; left out: %s", path.resolve(), len(calls), dict(+skipped))
    return {site: call for site, call in calls.items() if site not in contradicted}


def _records(path: Path, sample: str | None, span: Region) -> Iterator[tuple[list[bytes], bytes]]:
    """The columns of each record in the region, and the sample's among them."""
    with VcfSource(path.resolve()) as vcf:
        if len(vcf.samples) != 1 and sample not in vcf.samples:
            raise InputError(
                f"{vcf.path}: its samples are {', '.join(vcf.samples) or 'none'}; name this "
                "person's in the config, as sources.<mother, father or child>.sample"
            )
        column = 9 + (vcf.samples.index(sample) if sample in vcf.samples else 0)
        is_wanted: dict[bytes, bool] = {}
        for number, fields in vcf.records():
            if fields[0] not in is_wanted:
                is_wanted[fields[0]] = span.is_on(fields[0].decode(errors="replace"))
            if not fields[1].isdigit():
                raise InputError(f"{vcf.path}, line {number}: POS is not a position; correct it")
            if is_wanted[fields[0]] and span.holds(int(fields[1])):
                yield fields, fields[column]
