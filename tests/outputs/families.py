"""Families whose inheritance is not ordinary."""

import csv
from pathlib import Path

from tests.world import TRIO, World, phase

PARENTS = "father", "mother"


def long_world(parents=TRIO, sites=900, contig="chr1", **more):
    """With 5 kb between its sites, and so for genotypes only."""
    world = World.random(parents, sites, spacing=2, **more)
    world.sites = [(position * 2500, alleles) for position, alleles in world.sites]
    world.contig = contig
    return world


def plant(world, kind, side, inside, child="child"):
    """The child gets nothing from the parent of that side."""
    own, giver = world.people[child], world.people[PARENTS[1 - side]]
    own[:, inside] = giver[:, inside] if kind == "heterodisomy" else own[1 - side, inside]


def genome(*worlds, **writing):
    """One VCF of several contigs."""
    texts = [Path(world.write_vcf(**writing)).read_text() for world in worlds]
    records = [line for text in texts[1:] for line in text.splitlines(True) if line[0] != "#"]
    Path("in.vcf").write_text(texts[0] + "".join(records))
    return "in.vcf"


def table(path):
    return list(csv.DictReader(Path(path).read_text().splitlines(), delimiter="\t"))


def findings(*arguments):
    phase("--findings", "findings.tsv", *arguments)
    return table("findings.tsv")


def brief(rows):
    return [(row["kind"], row["sample"], row["parent"]) for row in rows]
