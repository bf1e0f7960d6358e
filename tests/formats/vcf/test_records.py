"""Our VCF parser against pysam's."""

from contextlib import ExitStack

import numpy as np
import pysam
import pytest

from phaser.data.variants import MISSING, NO_ALLELE, POLYPLOID
from phaser.formats.vcf.contig_text import contig_texts
from phaser.formats.vcf.stream import VcfSource
from tests.world import FORMATS, random_bases

SAMPLES = ["a", "b", "c", "d"]


def random_record(rng, position):
    alleles = [random_bases(rng, rng.integers(1, 5)) for _ in range(rng.choice([2, 2, 3, 12]))]
    keys = ["GT", *rng.permutation(["GQ", "PL", "DP", "AD"])[: rng.integers(5)]]
    calls = []
    for _ in SAMPLES:
        called = rng.choice([*range(len(alleles)), "."], rng.choice([2, 2, 2, 1, 3]))
        likelihoods = rng.integers(300, size=len(alleles) * (len(alleles) + 1) // 2)
        values = {"GT": rng.choice(["/", "|"]).join(called), "PL": ",".join(map(str, likelihoods))}
        values["AD"] = ",".join(map(str, rng.integers(1, 50, size=len(alleles))))
        fields = [values.get(key, str(rng.integers(100))) for key in keys]
        fields[1:] = [field if rng.random() < 0.8 else "." for field in fields[1:]]
        calls.append(":".join(fields[: rng.integers(1, 7)]))
    fixed = ["1", str(position), ".", alleles[0], ",".join(alleles[1:]), "."]
    return "\t".join([*fixed, rng.choice([".", "PASS", "low"]), ".", ":".join(keys), *calls])


@pytest.mark.parametrize("seed", range(3))
def test_records_equal_pysams(seed, tmp_path):
    rng, path, wanted = np.random.default_rng(seed), tmp_path / "in.vcf", ["d", "a", "b"]
    lines = ["##fileformat=VCFv4.2", "##contig=<ID=1>", '##FILTER=<ID=low,Description="">']
    formats = [*FORMATS, ("AD", "R", "Integer")]
    lines += [f'##FORMAT=<ID={a},Number={b},Type={c},Description="">' for a, b, c in formats]
    lines.append("\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *SAMPLES]))
    lines += [random_record(rng, place) for place in np.sort(rng.integers(1, 10**9, size=200))]
    path.write_text("\n".join(lines) + "\n")
    with ExitStack() as cleanup:
        ours = next(contig_texts(cleanup.enter_context(VcfSource(path)))).variants(wanted)
        records = list(cleanup.enter_context(pysam.VariantFile(str(path))))
    assert ours.positions.tolist() == [record.pos for record in records]
    assert ours.passed.tolist() == ["low" not in record.filter for record in records]
    for row, record in enumerate(records):
        count = np.diff(ours.first_alleles)[row]
        assert tuple(ours.allele_text(row, allele) for allele in range(count)) == record.alleles
        for column, call in enumerate(record.samples[name] for name in wanted):
            alleles = [MISSING if allele is None else allele for allele in call["GT"]]
            alleles = [POLYPLOID] * 2 if len(alleles) > 2 else [*alleles, NO_ALLELE][:2]
            assert ours.calls[row, column].tolist() == alleles
            stated = [call.get("GQ"), *[*(call.get("PL") or ()), None, None, None][:3]]
            assert np.array_equal(ours.qualities[row, column], np.array(stated, float), True)
            counts = [count for count in call.get("AD") or () if count is not None]
            depth = sum(counts) or -1 if call.get("DP") is None else call["DP"]
            assert ours.depths[row, column].tolist() == [*(counts[:2] or (0, 0)), depth]
