import pysam
import pytest

from phaser.errors import InputError
from phaser.study.files.haplotypes import read_haplotypes
from phaser.study.files.sequence import write_fasta
from phaser.study.planning.region import Region
from phaser.study.preparing.bed import lie_within, read_bed
from phaser.study.preparing.call_sets import merge_calls
from phaser.study.preparing.truth import adopt_given, adopt_parents


def vcf(path, *records):
    """Each record is POS REF ALT and the call, with FILTER and INFO after it if they matter."""
    lines = ["##fileformat=VCFv4.2", "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS"]
    for record in records:
        position, ref, alt, call, verdict, info, *_ = *record.split(), ".", "."
        fields = ["chr1", position, ".", ref, alt, ".", verdict, info, "GT:PS", call]
        lines.append("\t".join(fields))
    path.write_text("\n".join([*lines, ""]))
    return path


@pytest.fixture
def merged(tmp_path):
    """The child is heterozygous A/C at 10, 20 and so on up to 90. The father is homozygous."""
    write_fasta(tmp_path / "ref.fa", {"1": b"A" * 100})

    def with_mother(*records, bed="1\t0\t100\n"):
        (tmp_path / "mother.bed").write_text(bed)
        sources = [vcf(tmp_path / "mother.vcf", *records)] + [
            vcf(tmp_path / f"{name}.vcf", *(f"{at} A C {call}" for at in range(10, 100, 10)))
            for name, call in (("father", "1/1"), ("child", "0/1"))
        ]
        path, beds = tmp_path / "calls.vcf.gz", [tmp_path / "mother.bed"]
        merge_calls(sources, tmp_path / "ref.fa", path, [None] * 3, "1", beds, ["mother"])
        return path

    return with_mother


def test_no_record_means_reference_only_where_nothing_else_is_said(merged):
    calls = read_haplotypes(
        merged(
            "10 A C 0/1",
            "19 AAA A 0/1",
            "30 A G 0/1",
            "40 A C ./.",
            "45 A <DEL> 0/1 . SVTYPE=DEL;END=55",
            "56 A <NON_REF> 0/0 . END=65",
            bed="chr1\t0\t79\nchr1\t89\t90\n",
        )
    )
    assert calls.positions.tolist() == [10, 60, 70, 90]
    assert calls.alleles["mother"].sum(axis=0).tolist() == [1, 0, 0, 0]


def test_intervals_may_overlap_in_any_order():
    inside = lie_within(range(1, 13), [(8, 10), (0, 5), (1, 2), (4, 6), (11, 11)])
    assert [at + 1 for at in inside.nonzero()[0]] == [1, 2, 3, 4, 5, 6, 9, 10]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chrom\tstart\tend\n1\t0\t9\n", "line 1: not BED"),
        ("#\n1\t9\t2\n", "line 2: not BED"),
        ("2\t0\t9\n", "none of its intervals is in 1"),
    ],
)
def test_an_unfit_bed_is_refused(tmp_path, text, message):
    (tmp_path / "a.bed").write_text(text)
    with pytest.raises(InputError, match=message):
        read_bed(tmp_path / "a.bed", Region("1"))


def adopted(calls, *records):
    source, truth, genotypes = (calls.with_name(f"{name}.vcf") for name in ("given", "t", "g"))
    adopt_given(calls, [vcf(source, *records)], [], truth, genotypes, ["child"], [], [None], "1")
    with pysam.VariantFile(truth) as written:
        assert list(written.header.samples) == ["child"]
    return [line.split()[-1] for line in truth.read_text().splitlines() if line[0] != "#"]


def test_the_truth_keeps_its_phase_sets_and_only_the_calls_it_confirms(merged):
    cells = adopted(
        merged(),
        "10 A C 1|0:PATMAT",
        "20 A G,C 0|2:PATMAT",
        "30 AA CA,A 1|0:7",
        "40 A C 0|1:7 LowQual",
        "50 A C 0/1",
        "60 A G 0|1:7",
        "70 A C 1|1:7",
        "80 A C 0|1:7",
        "80 A C 1|0:7",
    )
    assert cells == ["1|0:10", "0|1:10", "1|0:30", *["0/1:."] * 6]


def test_a_truth_without_phase_is_refused(merged):
    with pytest.raises(InputError, match=r"it phases 0 of the child's 9 .* sources.child.truth"):
        adopted(merged(), "10 A C 0/1", "20 A C 0/1")


def test_given_parents_keep_their_phase_and_their_unphased_snps(tmp_path):
    unphased = [f"{at} A C 0/1" for at in range(100, 140)]
    mother = vcf(tmp_path / "m.vcf", "10 A C 1|0", "20 A C 0|1", "30 A C 0|1", *unphased)
    father = vcf(tmp_path / "f.vcf", "10 A C 0|1", "30 A C ./.", "40 A C 1|0", "50 A AT 0|1")
    adopt_parents([mother, father], tmp_path / "out.vcf", [None, None], "1", seed=1)
    couple = read_haplotypes(tmp_path / "out.vcf")
    assert couple.positions.tolist() == [10, 20, 40, *range(100, 140)]
    assert couple.alleles["mother"][:, :3].tolist() == [[1, 0, 0], [0, 1, 0]]
    assert couple.alleles["father"][:, :3].tolist() == [[0, 0, 1], [1, 0, 0]]
    assert couple.is_het("mother")[3:].all()
    assert 10 < couple.alleles["mother"][0, 3:].sum() < 30


def test_a_parent_without_any_phase_is_refused(tmp_path):
    parent = vcf(tmp_path / "m.vcf", "10 A C 0/1", "20 A C 0/1")
    with pytest.raises(InputError, match=r"sources\.mother\.truth must be a phased VCF"):
        adopt_parents([parent, parent], tmp_path / "out.vcf", [None, None], "1", seed=1)
