"""Other people's VCF files, cut down to what the study uses."""

import itertools
import logging
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.formats.vcf.stream import VcfSource, vcf_output
from phaser.study.files.haplotypes import Haplotypes, is_snp, write_vcf
from phaser.study.files.sequence import check_build, read_sequence
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.region import Region
from phaser.study.preparing.bed import Interval, lie_within, read_bed

logger = logging.getLogger(__name__)

PASSING = (b"PASS", b".")
_DIPLOID = re.compile(rb"([01])[/|]([01])")
_ONLY_REFERENCE = re.compile(rb"0([/|]0)*")
_END = re.compile(rb"(?:^|;)END=(\d+)")
Site = tuple[int, str]  # The position, and REF + ALT.


class _CallSet(NamedTuple):
    calls: dict[Site, tuple[int, int]]
    taken: list[Interval]  # By records of any kind that do not say: homozygous for the reference.

    def fill_in(self, sites: Sequence[Site], complete: Sequence[Interval]) -> int:
        """Call 0/0 at those of the sites that lie in `complete` and under no record."""
        positions, before = [position for position, _ in sites], len(self.calls)
        is_free = lie_within(positions, complete) & ~lie_within(positions, self.taken)
        for site in itertools.compress(sites, is_free):
            self.calls.setdefault(site, (0, 0))
        return len(self.calls) - before


def merge_calls(
    sources: Sequence[Path],
    reference: Path,
    merged: Path,
    samples: Sequence[str | None],
    region: str,
    beds: Sequence[Path] = (),
    with_bed: Sequence[str] = (),
) -> None:
    """Write the bi-allelic SNPs that are called in all three, without phase.

    `beds` say where the calls of the members `with_bed` are complete.
    """
    span = Region.parse(region)
    complete = {member: read_bed(bed, span) for member, bed in zip(with_bed, beds, strict=True)}
    trio = shared_calls(MEMBERS, sources, samples, span, complete)
    check_build(trio, read_sequence(reference), reference)
    write_vcf(merged, trio, phased=False)


def shared_calls(
    members: Sequence[str],
    sources: Sequence[Path],
    samples: Sequence[str | None],
    span: Region,
    complete: Mapping[str, Sequence[Interval]],
) -> Haplotypes:
    """The SNPs that all have a genotype for. Where their calls are `complete`, no record is 0/0."""
    people = [_read_calls(*source, span) for source in zip(sources, samples, strict=True)]
    sets = [person.calls for person in people]
    anyones = sorted({site for calls in sets for site in calls})
    for member, intervals in complete.items():
        count = people[members.index(member)].fill_in(anyones, intervals)
        logger.info("%s: homozygous for the reference at %d SNPs without a record", member, count)
    shared = [site for site in anyones if all(site in calls for calls in sets)]
    repeats = Counter(position for position, _ in shared)
    rows = [(*site, [calls[site] for calls in sets]) for site in shared if repeats[site[0]] == 1]
    everyone = "all three" if len(members) == len(MEMBERS) else "both"
    if not rows:
        raise InputError(
            f"no bi-allelic SNP in {span} is called in {everyone} of "
            f"{', '.join(str(source.resolve()) for source in sources)}; check chromosome and region"
        )
    logger.info("%d SNPs are called in %s, each at a position of its own", len(rows), everyone)
    return Haplotypes.from_rows(span.chromosome, members, rows)


def extract_phasing(
    source: Path, phasing: Path, member: str, sample: str | None, region: str
) -> None:
    """One person's calls that pass the filters, under the study's names."""
    span, count = Region.parse(region), 0
    with vcf_output(phasing) as vcf:
        vcf.write(b"##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t")
        vcf.write(f"{member}\n".encode())
        for fields, call in records_of(source, sample, span):
            if fields[6] in PASSING:
                kept = [span.chromosome.encode(), *fields[1:7], b".", fields[8], call]
                vcf.write(b"\t".join(kept) + b"\n")
                count += 1
        if not count:
            raise InputError(f"{source.resolve()}: no call in {span} passes its filters")


def _read_calls(path: Path, sample: str | None, span: Region) -> _CallSet:
    calls: dict[Site, tuple[int, int]] = {}
    taken = []
    contradicted = set()
    skipped: Counter[str] = Counter()
    for fields, call in records_of(path, sample, span):
        alleles = [allele.decode(errors="replace").upper() for allele in fields[3:5]]
        tags = dict(zip(fields[8].split(b":"), call.split(b":"), strict=False))
        if not _ONLY_REFERENCE.fullmatch(tags.get(b"GT", b"")):
            start, end = int(fields[1]) - 1, _END.search(fields[7])
            taken.append((start, max(start + len(fields[3]), int(end[1]) if end else 0)))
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
    return _CallSet({site: calls[site] for site in calls.keys() - contradicted}, taken)


def records_of(path: Path, sample: str | None, span: Region) -> Iterator[tuple[list[bytes], bytes]]:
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
