"""Several children, with and without reads."""

from pathlib import Path

import numpy as np
import pytest

from phaser.cli.main import run
from tests.world import World, all_het, phase, read_calls, rows_of, siblings

CROSSOVERS = [("child1", 0, 100), ("child3", 1, 200), ("child2", 0, 300)]


def sextet(crossovers=CROSSOVERS, children=4, **kind):
    return World.random(
        siblings(children), **{"sites": 400, "spacing": 1000} | kind, crossovers=crossovers
    )


def phase_genotypes(world, *options, **vcf):
    lists = ["--recombination-list", "list.txt", "--inheritance-bed", "states.bed"]
    return phase("--ped", world.write_ped(), *lists, *options, world.write_vcf(**vcf))


def set_count(name):
    return len({call.get("PS") for call in read_calls()[name] if call.is_phased})


def assert_lists(crossovers):
    rows = rows_of("list.txt")
    assert len(rows) == len(crossovers)
    for row, (child, side, site) in zip(rows, sorted(crossovers), strict=True):
        assert row[0] == child and int(row[2]) <= 1000 * site < int(row[3])
        assert [row[4] != row[5], row[6] != row[7]] == [side == 0, side == 1]
        assert int(row[9]) >= 15


def test_genotypes_phase_whole_chromosomes_and_place_crossovers():
    world = sextet()
    summary = phase_genotypes(world)
    for name in world.people:
        unphased, switches = world.verdict(name)
        assert unphased <= all_het(world).sum() + 3 and switches == 0 and set_count(name) == 1
    assert_lists(CROSSOVERS)
    assert not summary["exact"]


def test_the_bed_names_the_parental_haplotype_as_the_vcf_writes_it():
    world = sextet()
    phase_genotypes(world)
    calls, tracts = read_calls(), rows_of("states.bed")
    assert len(tracts) == 8 + len(CROSSOVERS)
    for _, start, end, child, side, parent, haplotype, _ in tracts:
        for site, call in enumerate(calls[parent]):
            if int(start) < call.position <= int(end) and call.is_phased:
                inherited = world.people[child][["paternal", "maternal"].index(side), site]
                assert int(call.alleles[int(haplotype)]) == inherited


def test_errors_and_a_stretch_where_all_look_heterozygous_fake_no_crossover():
    world = sextet()
    calls = {(name, site): "0/1" for name in world.people for site in range(20, 60)}
    wrong = [("child2", 150), ("child4", 250), ("child4", 251), ("child1", 350)]
    for name, site in wrong:
        calls[name, site] = "1/1" if world.people[name][:, site].sum() < 2 else "0/0"
    phase_genotypes(world, "--contradiction-list", "odd.tsv", calls=calls)
    assert_lists(CROSSOVERS)
    assert not any(call.is_phased for call in read_calls()["child1"][20:60])
    listed = {int(row[2]) // 1000 - 1 for row in rows_of("odd.tsv") if row[-1] != "artefact"}
    assert listed and listed <= {site for _, site in wrong}


@pytest.mark.parametrize(
    ("children", "crossovers"),
    [(2, [("child1", 0, 50)]), (4, [("child1", 0, 50), ("child2", 0, 50)])],
)
def test_a_parents_set_ends_where_a_crossover_has_no_owner_until_reads_decide(children, crossovers):
    world = sextet(crossovers, children, sites=100, spacing=100)
    phase_genotypes(world)
    assert (set_count("father"), set_count("mother"), set_count("child1")) == (2, 1, 1)
    assert all(int(row[9]) <= 3 for row in rows_of("list.txt"))
    phase(
        "--ped",
        "in.ped",
        "--recombination-list",
        "list.txt",
        "in.vcf",
        *world.write_bams(["father"], depth=12),
    )
    assert set_count("father") == 1 and world.verdict("father") == (0, 0)
    assert [row[0] for row in rows_of("list.txt")] == [child for child, _, _ in crossovers]


def test_a_tight_double_crossover_is_not_listed():
    world = sextet([("child1", 0, 100), ("child1", 0, 130)])
    phase_genotypes(world)
    assert rows_of("list.txt") == []
    assert world.verdict("child1")[1] == world.verdict("father")[1] == 0


def test_a_missing_parent_is_reconstructed_well_enough():
    world = sextet()
    phase_genotypes(world, samples=["mother", *world.parents])
    assert all(world.origins_are_right(child) for child in world.parents)


def test_an_absent_parents_run_of_homozygosity_fakes_no_crossover():
    world = sextet((), sites=600, spacing=2000, seed=1)
    father = world.people["father"]
    assert len({world.people[child][0].tobytes() for child in world.parents}) == 2
    for pair in [father, *(world.people[child][:1] for child in world.parents)]:
        pair[:, 200:400] = father[0, 200:400]
    phase_genotypes(world, samples=["mother", *world.parents])
    assert rows_of("list.txt") == []


def test_imputation_fills_in_only_what_inheritance_determines():
    world = sextet(())
    missing = {("child2", site): "./." for site in range(5, 400, 10)}
    missing |= {(name, 8): "./." for name in world.people if name != "mother"}
    phase_genotypes(world, calls=missing)
    assert all(read_calls()[name][site].fields["GT"] == "./." for name, site in missing)
    phase_genotypes(world, "--impute", calls=missing)
    marked = [
        (name, site)
        for name, calls in read_calls().items()
        for site, call in enumerate(calls)
        if call.get("IMP")
    ]
    assert len(marked) > 25 and set(marked) <= {key for key in missing if key[1] != 8}
    calls = read_calls()
    for name, site in marked:
        assert sorted(map(int, calls[name][site].alleles)) == sorted(world.people[name][:, site])


def test_eight_children_with_reads():
    world = sextet([("child5", 1, 40)], 8, sites=80, spacing=100)
    summary = phase(*world.arguments(depth=4, error_rate=0.02))
    assert [world.verdict(name) for name in world.people] == [(0, 0)] * 10
    assert summary["counts"]["crossovers"] == 1


def test_a_family_past_the_limit_is_refused_with_the_reason(capsys):
    world = sextet((), 10, sites=3)
    assert run(["phase", "-o", "out.vcf", "--ped", world.write_ped(), world.write_vcf()]) == 1
    assert "in.ped: the family of" in (message := capsys.readouterr().err) and "Split" in message
    assert not Path("out.vcf").exists()


def test_the_plot_has_each_haplotypes_colour_and_refuses_other_files(capsys):
    from matplotlib.image import imread

    phase_genotypes(sextet())
    assert run(["plot", "-o", "all.png", "states.bed"]) == 0
    pixels = np.rint(imread("all.png")[150:, :, :3] * 255).reshape(-1, 3)
    for colour in ((11, 83, 148), (158, 203, 240), (179, 64, 10), (247, 194, 139)):
        assert (pixels == colour).all(axis=1).mean() > 0.01
    assert (
        run(["plot", "-o", "one.svg", "--sample", "child2", "--chromosome", "1", "states.bed"]) == 0
    )
    assert "child2" in (drawn := Path("one.svg").read_text()) and "child1" not in drawn
    assert run(["plot", "-o", "bad.png", "in.ped"]) == 1
    assert "in.ped, line 1" in capsys.readouterr().err and not Path("bad.png").exists()
