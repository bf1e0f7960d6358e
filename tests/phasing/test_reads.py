"""Phasing from reads: kinds of variant, kinds of read, and confidence."""

import numpy as np
import pytest

from tests.world import World, phase, random_bases, read_calls, rows_of

MODES = [[], ["--no-reference"], ["--preset", "paper"]]


def single(sites=30, **kind):
    world = World.random({}, sites, **kind)
    world.people["one"][1] = 1 - world.people["one"][0]
    return world


def phase_reads(world, reads, *options):
    reference = [] if "--no-reference" in options else ["-r", world.write_fasta()]
    return phase(
        *reference, *options, world.write_vcf(), world.write_bam("a.bam", reads, {"one": "one"})
    )


@pytest.mark.parametrize("mode", MODES)
def test_clean_reads_give_one_set_named_by_its_first_call(mode):
    world = single()
    phase_reads(world, world.reads("one"), *mode)
    assert world.verdict("one") == (0, 0)
    calls = read_calls()["one"]
    assert {call.get("PS") for call in calls} == {100}
    assert [call.get("PQ") is not None for call in calls] == [False] + ["paper" not in mode] * 29


@pytest.mark.parametrize("error_rate", [0.001, 0.03, 0.15])
def test_any_error_rate_needs_no_flag(error_rate):
    world = single(100)
    phase_reads(world, world.reads("one", 12, error_rate=error_rate))
    assert world.verdict("one") == (0, 0)


@pytest.mark.parametrize("qualities", ["*", "!", "~"])
def test_qualities_that_mean_nothing_are_not_believed(qualities):
    world = single(200)
    reads = world.reads("one", 4, error_rate=0.15)
    for read in reads:
        read["qualities"] = qualities * (1 if qualities == "*" else len(read["bases"]))
    phase_reads(world, reads, "--min-pq", 25)
    unphased, switches = world.verdict("one")
    assert unphased < 20 and switches == 0


def test_indels_mnps_many_alleles_and_clusters_are_phased():
    world = single(14)

    def at(position, length):
        return world.reference[position - 1 : position - 1 + length]

    def unlike(text):
        return text.translate(str.maketrans("ACGT", "CGTA"))

    world.sites[1] = (200, [at(200, 1), at(200, 1) + random_bases(world.rng, 7)])
    world.sites[2] = (300, [at(300, 6), at(300, 1)])
    world.sites[3] = (400, [at(400, 3), unlike(at(400, 3))])
    world.sites[4] = (500, [at(500, 1), unlike(at(500, 1)), unlike(unlike(at(500, 1)))])
    world.set(4, one=(2, 1))
    world.sites[5] = (600, [at(600, 2), at(600, 1)])
    for site, position in ((6, 603), (7, 605), (8, 607)):
        world.sites[site] = (position, [at(position, 1), unlike(at(position, 1))])
    phase_reads(world, world.reads("one", 12, error_rate=0.03))
    assert world.verdict("one") == (0, 0)
    summary = phase_reads(world, world.reads("one"), "--only-snvs")
    assert [site for site, call in enumerate(read_calls()["one"]) if not call.is_phased] == [
        1,
        2,
        3,
        5,
    ]
    assert summary["counts"]["sites_skipped_not_snv"] == 4


def test_split_records_at_one_position_go_to_opposite_sides():
    world = single(5)
    position, (ref, alt) = world.sites[2]
    world.sites[3] = (position, [ref, min(set("ACGT") - {ref, alt})])
    world.set(2, one=(1, 0))
    world.set(3, one=(0, 1))
    phase_reads(world, world.reads("one"))
    assert world.verdict("one") == (0, 0)


@pytest.mark.parametrize("mode", MODES)
def test_mates_link_sites_and_sets_may_interleave(mode):
    world, reads = single(4), []
    for number in range(8):
        for flag, site in ((65, number % 2), (129, number % 2 + 2)):
            start = 100 * site + 70
            reads.append(
                world.read("one", number // 4, start, start + 60)
                | {"name": f"pair{number}", "flag": flag}
            )
    phase_reads(world, reads, *mode)
    assert world.verdict("one") == (0, 0)
    assert [call.get("PS") for call in read_calls()["one"]] == [100, 200, 100, 200]


@pytest.mark.parametrize("mode", MODES)
def test_a_tie_is_left_unphased_and_leaves_no_set_of_one(mode):
    world = single(2)
    reads = [world.read("one", 0, 0, 300)]
    world.people["one"][:, 1] ^= 1
    phase_reads(world, [*reads, world.read("one", 0, 0, 300)], *mode)
    assert [(call.fields["GT"], call.get("PS")) for call in read_calls()["one"]] == [
        ("0/1", None)
    ] * 2


@pytest.mark.parametrize("mode", MODES[1:])
def test_one_good_base_outweighs_two_poor_ones(mode):
    world = single(2)
    good = [world.read("one", 0, 0, 300)]
    world.people["one"][:, 1] ^= 1
    poor = [world.read("one", 0, 0, 300, qualities="$" * 300) for _ in range(2)]
    world.people["one"][:, 1] ^= 1
    phase_reads(world, good + poor, *mode)
    assert world.verdict("one") == (0, 0)


def test_min_pq_splits_at_a_weak_join_and_steps_over_a_weak_call():
    world = single(9)
    strong = [
        world.read("one", side, *span) for side in (0, 1, 0, 1) for span in ((0, 550), (550, 950))
    ]
    for read in strong[::2]:  # site 2 is hardly seen
        read["bases"] = read["bases"][:299] + "N" + read["bases"][300:]
    weak = [world.read("one", 0, start, start + 200, qualities="5" * 200) for start in (450, 150)]
    phase_reads(world, strong + weak)
    calls = read_calls()["one"]
    assert {call.get("PS") for call in calls} == {100}
    assert calls[1].get("PQ") > 40 > max(calls[2].get("PQ"), calls[5].get("PQ"))
    phase_reads(world, strong + weak, "--min-pq", 40)
    sets = [call.get("PS") for call in read_calls()["one"]]
    assert sets == [100, 100, None, 100, 100, 600, 600, 600, 600]


def test_pq_predicts_the_switches():
    world = single(3000, spacing=40)
    phase_reads(world, world.reads("one", 2, 400, error_rate=0.2), "--min-pq", 5)
    qualities = np.array([call.get("PQ") for call in read_calls()["one"] if call.get("PQ")])
    assert 0.7 < (10 ** (-qualities / 10)).sum() / world.verdict("one")[1] < 1.4


def test_reads_beyond_the_cap_still_count():
    world = single(300, spacing=40)
    reads = world.reads("one", 12, 600, error_rate=0.2)
    phase_reads(world, reads, "--max-coverage", 1, "--preset", "paper")
    assert sum(world.verdict("one")) > 20
    summary = phase_reads(world, reads, "--max-coverage", 1)
    assert sum(world.verdict("one")) <= 2
    assert summary["counts"]["reads_pooled"] > 5 * summary["counts"]["reads_selected"]
    assert not summary["exact"]


def test_a_pile_up_does_no_harm():
    world = single()
    pile = [world.read("one", number % 2, 1000, 1400, 0.05) for number in range(100)] * 50
    phase_reads(world, world.reads("one") + pile)
    assert world.verdict("one") == (0, 0)


def test_every_alignment_that_is_not_used_is_counted():
    world = single()
    faults = {
        "secondary": {"flag": 256},
        "supplementary": {"flag": 2048},
        "duplicate": {"flag": 1024},
        "qc_failed": {"flag": 512},
        "unmapped": {"flag": 4},
        "low_mapq": {"mapq": 19},
        "no_sequence": {"bases": "*", "qualities": "*"},
    }
    reads = [world.read("one", 0, 0, 900) | fault for fault in [*faults.values(), {"mapq": 20}]]
    counts = phase_reads(world, reads)["counts"]
    assert [counts[f"alignments_skipped_{reason}"] for reason in faults] == [1] * len(faults)
    assert counts["alignments_used"] == 1


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_genotypes_change_only_when_distrusted(mode):
    world = single()
    world.set(7, one=(1, 1))
    inputs = ["-r", world.write_fasta(), *world.write_bams(depth=30)]
    inputs.insert(
        2, world.write_vcf(calls={("one", 7): "0/1:.:.", ("one", 8): "0/1:9"}, keys="GT:GQ:PL")
    )
    phase(*mode, *inputs)
    assert sorted(read_calls()["one"][7].alleles) == ["0", "1"]
    phase(*mode, *inputs, "--distrust-genotypes", "--changed-genotype-list", "changed.tsv")
    assert read_calls()["one"][7].fields["GT"] == "1/1"
    [change] = rows_of("changed.tsv")
    assert change == ["one", "chr1", "800", *world.sites[7][1], "0/1", "1/1"]


def test_pl_decides_how_readily_a_call_is_overruled():
    world = single()
    calls = {("one", 7): "0/0:0,10,200", ("one", 17): "0/0:0,2000,2000"}
    inputs = [world.write_vcf(calls=calls, keys="GT:PL"), *world.write_bams()]
    phase("-r", world.write_fasta(), "--distrust-genotypes", "--include-homozygous", *inputs)
    calls = read_calls()["one"]
    assert calls[7].is_phased and calls[17].fields["GT"] == "0/0"
