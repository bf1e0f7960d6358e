"""PQ tells how many links are wrong: with a panel, and for large variants."""

import numpy as np
import pytest

from tests.phasing.mosaics import Population
from tests.world import World, phase, random_bases, read_calls, siblings


def links_of(world, name):
    """Site -> its PQ, and whether its phase relative to the set's previous call is wrong."""
    calls, links, previous = read_calls()[name], {}, {}
    for site in world.hets(name):
        if (call := calls[site]).is_phased:
            is_turned = int(call.alleles[0]) != world.people[name][0, site]
            if call.get("PQ") is not None:
                links[site] = call.get("PQ"), is_turned != previous[call.get("PS")]
            previous[call.get("PS")] = is_turned
    return links


def seen_and_claimed(links, least_pq=0):
    """The number of wrong links, and the number that their PQs lead one to expect."""
    qualities, wrong = np.array([link for link in links if link[0] >= least_pq]).T
    return wrong.sum(), (10 ** (-qualities / 10)).sum()


@pytest.fixture(scope="module")
def population():
    """With 1 kb between its sites, and so for genotypes only."""
    world = Population.of(
        siblings(2), 15_000, ancestors=12, piece=20, mutation_rate=0.005, spacing=2
    )
    world.sites = [(position * 500, alleles) for position, alleles in world.sites]
    return world


def links_by_panel(world, samples):
    pedigree = ["--ped", world.write_ped()] if len(samples) > 1 else []
    options = "--panel", world.write_panel(), "--recombrate", 20, "--min-pq", 0
    phase(*options, *pedigree, world.write_vcf(samples))
    return [link for name in samples for link in links_of(world, name).values()]


def test_with_a_panel_a_lone_sample_has_the_wrong_links_that_pq_claims(population):
    links = links_by_panel(population, ["mother"])
    seen, claimed = seen_and_claimed(links)
    assert 0.6 < seen / claimed < 1.6
    seen, claimed = seen_and_claimed(links, least_pq=20)
    assert seen < 2 * claimed


def test_with_a_panel_a_duo_has_the_wrong_links_that_pq_claims(population):
    seen, claimed = seen_and_claimed(links_by_panel(population, ["mother", "child1"]))
    assert 0.6 < seen / claimed < 2.2


# A trio has too few wrong links for a lower bound, and a sibling's evidence counts only half.
@pytest.mark.parametrize("samples", [["father", "mother", "child1"], ["child1", "child2"]])
def test_with_a_panel_pq_promises_other_relatives_no_more_than_it_keeps(population, samples):
    links = links_by_panel(population, samples)
    seen, claimed = seen_and_claimed(links)
    assert seen < 2.5 * claimed and claimed < 0.2 * len(links)


def links_of_insertions(depth, misread, false_share):
    """Each follows a heterozygous SNV. A false one is in 40% of the reads of both haplotypes, and
    the haplotype that it is judged against is a coin toss."""
    world, large = World.random({}, 1500, spacing=220), np.arange(2, 1500, 3)
    rng, truth = world.rng, world.people["one"]
    truth[1] = 1 - truth[0]
    for site in large:
        position, (ref, _) = world.sites[site]
        world.sites[site] = position, [ref, ref + random_bases(rng, 60)]
    false, reads = large[rng.random(len(large)) < false_share], []
    for start in range(0, len(world.reference) - 3000, 3000 // depth):
        shown = world.people["one"] = truth.copy()
        shown[:, large] ^= rng.random(len(large)) < misread
        shown[:, false] = rng.random(len(false)) < 0.4
        reads.append(world.read("one", rng.integers(2), start, start + 3000))
    world.people["one"] = truth
    bam = world.write_bam("one.bam", reads, {"one": "one"})
    phase("-r", world.write_fasta(), "--min-pq", 0, world.write_vcf(), bam)
    links = links_of(world, "one")
    return [links[site] for site in large if site in links]


def test_large_calls_true_and_false_have_the_wrong_links_that_pq_claims():
    links = links_of_insertions(depth=8, misread=0.03, false_share=0.4)
    seen, claimed = seen_and_claimed(links)
    assert 0.5 < seen / claimed < 1.8
    seen, claimed = seen_and_claimed(links, least_pq=10)
    assert seen < 2.5 * claimed


def test_true_large_calls_with_few_poor_reads_have_no_more_wrong_links_than_pq_claims():
    links = links_of_insertions(depth=3, misread=0.1, false_share=0)
    seen, claimed = seen_and_claimed(links)
    assert len(links) > 350 and seen < claimed < 0.25 * len(links)
