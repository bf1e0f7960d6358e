import pytest

from phaser.data.phased_calls import UNPHASED
from phaser.errors import InputError
from phaser.evaluation.metrics import Score, Tally, parent_of_origin, score_phasing
from phaser.formats.vcf.read_phase import read_phased_vcf
from tests.evaluation.phasings import HEADER, ORIGIN_HEADER, phasing, snvs, write_vcf


@pytest.fixture
def read(tmp_path):
    return lambda records: phasing(tmp_path / "calls.vcf", records)


def test_only_whole_diploid_heterozygous_calls_count(read, caplog):
    calls = read(snvs("0|1 1|1 .|1 ./. 1 . 0|1|1 0/1:7 |1|0"))["1"]
    assert calls.positions.tolist() == [10, 80, 90]
    assert calls.phase_sets.tolist() == [0, UNPHASED, 0]
    assert "1 calls with more than two alleles" in caplog.text


def test_sets_are_labels_and_calls_without_one_share_a_set(read):
    calls = read(snvs("0|1:PATMAT 0|1 0|1:5 0|1:. 0|1:PATMAT"))["1"]
    assert [calls.set_names[i] for i in calls.phase_sets] == ["PATMAT", "0", "5", "0", "PATMAT"]


def test_hp_tags_mean_the_same_as_bars(read):
    tagged = read(snvs("0/1:10-1,10-2 0/1:10-2,10-1 1/0:10-2,10-1 0/1:.", keys="GT:HP"))
    assert parent_of_origin(read(snvs("0|1 1|0 0|1 0|1")), tagged, False) == Tally(3, 0)
    assert tagged["1"].set_names == ("10",)


@pytest.mark.parametrize(
    ("truth", "test", "expected"),
    [
        ("A C,G GT 1|2", "A G,C GT 2|1", Tally(1, 0)),
        ("A C,G GT 1|2", "A G,C GT 1|2", Tally(1, 1)),
        ("A C GT 0|1", "a g,c,<NON_REF> GT 0|2", Tally(1, 0)),
        ("A C GT 1|0", "ATT A,CTT GT 2|0", Tally(1, 0)),
        ("A C,G GT 0|1", "A C,G GT 0|2", Tally(0, 0)),
        ("AT A GT 0|1", "A AT GT 1|0", Tally(0, 0)),
    ],
)
def test_alleles_match_by_sequence(read, truth, test, expected):
    assert parent_of_origin(read([f"1 5 {truth}"]), read([f"1 5 {test}"]), False) == expected


def test_records_at_one_position_and_in_any_order_are_told_apart(read):
    records = ["1 5 A C GT 0|1", "1 5 A AT GT 1|0", "1 9 G T GT 0|1", "1 9 G T GT 0|1"]
    assert score_phasing(read(records), read(records[::-1])) == Score(4, 3, 1)


def test_header_facts_and_counts(tmp_path):
    records = ["1 5 A C GT 0/0", "1 6 A <NON_REF> GT 0/0", "1 7 A AT GT 0/1", "2 1 A . GT 0/0"]
    path = write_vcf(tmp_path / "a.vcf", records, header=HEADER + ORIGIN_HEADER)
    vcf = read_phased_vcf(path)
    assert (vcf.variant_counts, vcf.contig_lengths) == ({"1": 2, "2": 0}, {"1": 1000, "2": 1500})
    assert vcf.declares_origin
    assert read_phased_vcf(path, only_snvs=True).variant_counts["1"] == 1
    write_vcf(path, records, header=HEADER + ORIGIN_HEADER.replace("=PO", "=POP"))
    assert not read_phased_vcf(path).declares_origin


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("1 x A C GT 0/1", "POS 'x'"),
        ("1 5 A C GT het", "GT 'het'"),
        ("1 5 A C GT 0|2", "GT 0|2 names an allele"),
    ],
)
def test_refusals(read, record, message):
    with pytest.raises(InputError) as refusal:
        read([record])
    assert f"calls.vcf, line 7: {message}" in str(refusal.value)
